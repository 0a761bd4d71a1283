from tagfmt.model.sequences import Sequences
from tagfmt.records.codec import Decoder
from tagfmt.records.format import FileInfo
from tagfmt.records.kernel import Kernel

class TagDecoder(Decoder):
    def __init__(self, is_foreign: bool = False) -> None: ...

class MisfitFinder(Kernel):
    first_misfit: int
    def __init__(self, source: FileInfo, sequences: Sequences) -> None: ...
