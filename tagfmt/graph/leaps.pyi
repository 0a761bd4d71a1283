from collections.abc import Callable

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.io.memory.stream import Data

class Leaps:
    has_inner_joins: bool
    def __init__(self, contigs: ContigIndex, read_joins: Callable[[], Data]) -> None: ...
    def to_store(self) -> Data: ...
    def joins_contigs(self) -> bool: ...
