from tagfmt.formats.kernel import Kernel
from tagfmt.formats.source import Origin
from tagfmt.io.line_reader import LineReader

class ReadLines(LineReader):
    count: int
    def take(self) -> memoryview: ...
    def finish(self) -> None: ...

class LinearReadLines(Kernel):
    def __init__(self, origin: Origin) -> None: ...
