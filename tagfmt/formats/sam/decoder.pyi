from collections.abc import Collection

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.records.codec import Decoder
from tagfmt.records.linear import LinearSyntax

class SamDecoder(Decoder):
    def __init__(
        self,
        syntax: LinearSyntax,
        contigs: ContigIndex,
        layout: int,
        keep_tags: bool | Collection[str],
        needs_matches: bool,
    ) -> None: ...
