from tagfmt.graph.segment_names import SegmentNames
from tagfmt.io.files.line_reader import LineReader

class PathLineReader(LineReader):
    length: int
    def __init__(self, names: SegmentNames) -> None: ...
    def steps(self) -> memoryview: ...
