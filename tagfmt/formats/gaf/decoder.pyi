from tagfmt.formats.gaf.paths import PathReader
from tagfmt.records.codec import Decoder
from tagfmt.records.field_choice import FieldChoice

class GafDecoder(Decoder):
    def __init__(
        self,
        paths: PathReader,
        fields: FieldChoice,
        has_reads: bool,
        needs_bases: bool,
    ) -> None: ...
