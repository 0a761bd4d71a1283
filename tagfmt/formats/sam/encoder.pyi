from tagfmt.formats.sam.read_groups import ReadGroups
from tagfmt.graph.bubbles import Bubbles
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.records.codec import Encoder
from tagfmt.records.linear import LinearSyntax
from tagfmt.selection.selector import Selector

class SamEncoder(Encoder):
    def __init__(
        self,
        syntax: LinearSyntax,
        contigs: ContigIndex,
        layout: int,
        *,
        groups: ReadGroups,
        eqx: bool,
        bubbles: Bubbles | None,
        left_aligns: bool,
        counts_hits: bool,
        tells_strands: bool,
        max_gap: int,
        min_intron: int | None,
        max_fragment: int | None,
    ) -> None: ...
    def select(self, selector: Selector, only_judges: bool) -> None: ...
