from collections.abc import Sequence

from tagfmt.graph.store import Contig
from tagfmt.model.sequences import Sequences

class ContigIndex:
    def __init__(
        self, sequences: Sequences, contigs: Sequence[Contig | None], both_ways: bool = False
    ) -> None: ...
    def bases(self, contig: int, start: int, end: int) -> bytes: ...
    def covered(self, contig: int) -> int: ...
