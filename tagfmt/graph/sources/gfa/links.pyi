from tagfmt.graph.segment_names import SegmentNames
from tagfmt.io.files.line_reader import LineReader
from tagfmt.io.memory.stream import Data

class LinkReader(LineReader):
    joins: Data
    overlapping: Data
    states_overlaps: bool
    lines_with_fields: int
    def __init__(self, names: SegmentNames) -> None: ...

def blunt_links(joins: Data) -> memoryview: ...
