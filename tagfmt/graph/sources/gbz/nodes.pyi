from tagfmt.graph.segment_names import SegmentNames
from tagfmt.graph.sources.gbz.vectors import SparseVector
from tagfmt.io.memory.stream import Data
from tagfmt.model.sequences import Sequences

class BaseCollector:
    def add(self, piece: Data) -> None: ...
    def bases(self) -> memoryview: ...

class SegmentCollector:
    def __init__(
        self,
        nodes: Sequences,
        name_starts: SparseVector,
        names_end: int,
        first_nodes: SparseVector,
        nodes_end: int,
    ) -> None: ...
    def add(self, piece: Data) -> None: ...
    def segments(self) -> SegmentNames: ...

def count_filled(starts: Data) -> int: ...
def present_nodes(
    first_id: int, starts: Data, bases: Data, visited: Data | None
) -> tuple[Data | int, Data, Data]: ...
