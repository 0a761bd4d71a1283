from tagfmt.formats.kernel import Kernel
from tagfmt.formats.source import Origin
from tagfmt.model.sequences import Sequences

class Decoder: ...
class Encoder: ...

class Recoder(Kernel):
    def __init__(
        self,
        origin: Origin,
        decoder: Decoder,
        encoder: Encoder,
        graph: Sequences | None,
        skip_invalid: bool,
    ) -> None: ...
