from collections.abc import Collection

from tagfmt.formats.codec import Decoder
from tagfmt.formats.linear import LinearFormat
from tagfmt.graph.contig_index import ContigIndex

class Lifter(Decoder):
    def __init__(
        self,
        format: LinearFormat,
        contigs: ContigIndex,
        layout: int,
        keep_tags: bool | Collection[str],
        needs_matches: bool,
    ) -> None: ...
