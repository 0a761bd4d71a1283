from collections.abc import Iterable

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.records.codec import Decoder
from tagfmt.records.field_choice import FieldChoice
from tagfmt.records.linear import LinearSyntax

class SamDecoder(Decoder):
    def __init__(
        self,
        syntax: LinearSyntax,
        contigs: ContigIndex,
        lengths: Iterable[int],
        layout: int,
        fields: FieldChoice,
        needs_matches: bool,
        needs_all_contigs: bool,
    ) -> None: ...
