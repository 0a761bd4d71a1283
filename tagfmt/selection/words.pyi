from collections.abc import Iterable

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.model.sequences import Sequences
from tagfmt.records.codec import Decoder
from tagfmt.records.format import FileInfo

WORDS: dict[str, tuple[int, type, str]]
FIELD_WORD: int
FIELD_TEXT_WORD: int
QUAL_TEXT_WORD: int

class Vocabulary:
    def __init__(
        self,
        file_info: FileInfo,
        contigs: Iterable[str] = (),
        *,
        reads_bases: bool = False,
        decoder: Decoder | None = None,
        graph: Sequences | None = None,
        reference: ContigIndex | None = None,
    ) -> None: ...
