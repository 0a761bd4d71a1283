from typing_extensions import Self

from tagfmt.io.memory.stream import Data
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo

class Kernel:
    data: memoryview
    output: object
    unselected: Kernel | None
    rejects: memoryview
    sides: tuple[Data, Data]
    labels: list[Data] | None
    records: int
    tallies: list[int]
    has_mates: bool
    left_out: list[str]
    def __init__(self, file_info: FileInfo, skip_invalid: bool = False) -> None: ...
    def trimmed(self) -> memoryview: ...
    def forget_records(self) -> None: ...
    def run(self, chunk: Chunk) -> Self: ...
