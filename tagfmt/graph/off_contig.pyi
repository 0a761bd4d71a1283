from collections.abc import Iterable, Sequence

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.io.memory.stream import Data

def sequences_between(
    contigs: ContigIndex, joins: Data, ranges: Iterable[Sequence[tuple[int, int]]]
) -> list[int]: ...
