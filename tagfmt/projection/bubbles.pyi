from collections.abc import Callable

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.io.memory.stream import Data

class Bubbles:
    def __init__(self, contigs: ContigIndex, read_joins: Callable[[], Data]) -> None: ...
