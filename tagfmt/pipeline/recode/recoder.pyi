from tagfmt.model.sequences import Sequences
from tagfmt.records.codec import Decoder, Encoder
from tagfmt.records.format import FileInfo
from tagfmt.records.kernel import Kernel
from tagfmt.selection.selector import Selector

class Recoder(Kernel):
    def __init__(
        self,
        file_info: FileInfo,
        decoder: Decoder,
        encoder: Encoder,
        graph: Sequences | None,
        skip_invalid: bool,
        *,
        before: Selector | None = None,
        by_name: Selector | None = None,
        judge: Encoder | None = None,
    ) -> None: ...
