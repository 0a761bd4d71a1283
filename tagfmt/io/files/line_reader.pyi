from typing_extensions import Self

from tagfmt.io.memory.stream import Data

class LineReader:
    def read(self, lines: Data, first: int) -> Self: ...

def count_lines(lines: Data) -> int: ...
