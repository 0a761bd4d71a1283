from collections.abc import Iterator

from tagfmt.io.files.line_reader import LineReader
from tagfmt.model.sequences import Sequences

class SegmentReader(LineReader):
    other_lines: int
    lines_with_fields: int
    header_lines: list[str]
    path_lines: list[tuple[int, int, int, list[str], bytes | None]]
    def read_chunk(self, lines: bytes, first: int, offset: int) -> tuple[int, int, int] | None: ...
    def sequences(self) -> tuple[Sequences, memoryview | None]: ...
    def stable_walks(self) -> Iterator[tuple[str, int, int, int, int, bytes]]: ...
