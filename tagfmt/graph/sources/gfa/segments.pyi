from collections.abc import Iterator

from tagfmt.io.line_reader import LineReader
from tagfmt.model.sequences import Sequences

class SegmentReader(LineReader):
    reference_samples: list[str]
    def sequences(self) -> tuple[Sequences, memoryview | None]: ...
    def stable_walks(self) -> Iterator[tuple[str, int, int, int, int, bytes]]: ...
