from tagfmt.graph.sources.gbz.vectors import SparseVector
from tagfmt.io.files.kept_file import KeptFile
from tagfmt.model.sequences import Sequences

class Bwt:
    def __init__(
        self,
        file: KeptFile,
        start: int,
        size: int,
        index: SparseVector,
        node_offset: int,
        sequences: Sequences,
    ) -> None: ...
    def first_visits(self, count: int) -> memoryview: ...
    def walk(self, node: int, rank: int, most: int) -> tuple[memoryview, int]: ...
    def joins(self, most: int) -> memoryview: ...
    def visited(self, first_id: int, count: int) -> memoryview: ...
