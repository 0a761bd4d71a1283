from tagfmt.analysis.validation.refusals import DecodingChecker
from tagfmt.formats.sam.decoder import SamDecoder
from tagfmt.model.sequences import Sequences
from tagfmt.records.format import FileInfo

class HeaderFacts:
    def __init__(self, file_info: FileInfo) -> None: ...

class LinearChecker(DecodingChecker):
    def __init__(
        self,
        file_info: FileInfo,
        examples: int,
        graph: Sequences | None,
        decoder: SamDecoder,
        header: HeaderFacts,
    ) -> None: ...
