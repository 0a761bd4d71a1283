from tagfmt.graph.segment_names import SegmentNames
from tagfmt.io.line_reader import LineReader
from tagfmt.io.stream import Data

class LinkReader(LineReader):
    joins: Data
    paths: list[tuple[int, list[str], int, bytes]]
    def __init__(self, names: SegmentNames) -> None: ...
