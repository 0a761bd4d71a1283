from tagfmt.io.files.line_reader import LineReader
from tagfmt.records.format import FileInfo
from tagfmt.records.kernel import Kernel

class ReadLines(LineReader):
    count: int
    def take(self) -> memoryview: ...
    def finish(self) -> None: ...

class LinearReadLines(Kernel):
    def __init__(self, file_info: FileInfo) -> None: ...
