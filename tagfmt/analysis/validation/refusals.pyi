from tagfmt.analysis.validation.checkers import Checker
from tagfmt.model.sequences import Sequences
from tagfmt.records.codec import Decoder
from tagfmt.records.format import FileInfo

class DecodingChecker(Checker):
    def __init__(
        self, file_info: FileInfo, examples: int, graph: Sequences | None, decoder: Decoder
    ) -> None: ...
