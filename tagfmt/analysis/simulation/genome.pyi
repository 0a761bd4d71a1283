from collections.abc import Sequence

from tagfmt.graph.contigs import Contig
from tagfmt.model.sequences import Sequences

class Genome:
    longest: int
    def __init__(self, sequences: Sequences, contigs: Sequence[Contig]) -> None: ...
