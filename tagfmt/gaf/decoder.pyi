from collections.abc import Collection

from tagfmt.formats.codec import Decoder
from tagfmt.gaf.paths import PathReader

class GafDecoder(Decoder):
    def __init__(
        self,
        paths: PathReader,
        keep_tags: bool | Collection[str],
        has_reads: bool,
        needs_bases: bool,
    ) -> None: ...
