from collections.abc import Iterable

from tagfmt.analysis.depth.coverage import Coverage
from tagfmt.graph.bubbles import Bubbles
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.records.codec import Encoder
from tagfmt.records.format import FileInfo
from tagfmt.records.kernel import Kernel
from tagfmt.selection.selector import Selector

class BaseCounter(Encoder):
    def __init__(self, coverage: Coverage, chosen: Selector, matches_only: bool) -> None: ...

class BothCounters(Encoder):
    def __init__(self, first: Encoder, second: Encoder) -> None: ...

class Row:
    def __init__(self, starts: Iterable[int], lengths: Iterable[int]) -> None: ...

class ProjectedCounter(Encoder):
    def __init__(
        self,
        coverage: Coverage,
        chosen: Selector,
        matches_only: bool,
        row: Row,
        contigs: ContigIndex,
        bubbles: Bubbles | None,
    ) -> None: ...

class LinearCounter(Kernel):
    def __init__(
        self,
        file_info: FileInfo,
        selector: Selector | None,
        skip_invalid: bool,
        *,
        coverage: Coverage,
        chosen: Selector,
        row: Row,
    ) -> None: ...
