from typing_extensions import Self

from tagfmt.formats.records import Chunk
from tagfmt.formats.source import Origin
from tagfmt.io.stream import Data

class Kernel:
    data: memoryview
    rejects: memoryview
    sides: tuple[Data, Data]
    records: int
    tallies: list[int]
    left_out: list[str]
    def __init__(self, origin: Origin, skip_invalid: bool = False) -> None: ...
    def trimmed(self) -> memoryview: ...
    def run(self, chunk: Chunk) -> Self: ...
