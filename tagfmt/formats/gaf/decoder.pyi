from collections.abc import Collection

from tagfmt.formats.gaf.paths import PathReader
from tagfmt.records.codec import Decoder

class GafDecoder(Decoder):
    def __init__(
        self,
        paths: PathReader,
        keep_tags: bool | Collection[str],
        has_reads: bool,
        needs_bases: bool,
    ) -> None: ...
