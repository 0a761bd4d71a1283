from tagfmt.analysis.depth.coverage import Coverage
from tagfmt.graph.segment_names import SegmentNames

def base_rows(
    coverage: Coverage, names: SegmentNames, start: int, end: int, with_zeros: bool
) -> memoryview: ...
def sequence_rows(
    coverage: Coverage, names: SegmentNames, first: int, stop: int, with_zeros: bool
) -> memoryview: ...
def run_rows(
    coverage: Coverage, name: bytes, origin: int, start: int, end: int, with_zeros: bool
) -> tuple[tuple[int, int, int], memoryview, tuple[int, int, int] | None]: ...
