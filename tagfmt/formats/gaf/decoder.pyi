from tagfmt.formats.gaf.paths import PathReader
from tagfmt.records.codec import Decoder
from tagfmt.records.settings import ReadSettings

class GafDecoder(Decoder):
    def __init__(self, paths: PathReader, settings: ReadSettings) -> None: ...
