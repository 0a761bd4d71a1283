from collections.abc import Iterable

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.io.files.stream import Data

def sequences_between(
    contigs: ContigIndex, joins: Data, stretches: Iterable[tuple[int, int, int]]
) -> list[int]: ...
