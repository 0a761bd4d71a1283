from tagfmt.model.sequences import Sequences
from tagfmt.records.codec import Decoder, Encoder
from tagfmt.records.format import FileInfo
from tagfmt.records.kernel import Kernel

class Recoder(Kernel):
    def __init__(
        self,
        file_info: FileInfo,
        decoder: Decoder,
        encoder: Encoder,
        graph: Sequences | None,
        skip_invalid: bool,
    ) -> None: ...
