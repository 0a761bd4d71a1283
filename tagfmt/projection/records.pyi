from tagfmt.formats.codec import Encoder
from tagfmt.formats.linear import LinearFormat
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.projection.read_groups import ReadGroups

class Projector(Encoder):
    def __init__(
        self,
        format: LinearFormat,
        contigs: ContigIndex,
        layout: int,
        *,
        groups: ReadGroups,
        eqx: bool,
        realigns: bool,
        left_aligns: bool,
        max_gap: int,
        min_intron: int | None,
    ) -> None: ...
