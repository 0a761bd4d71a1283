from tagfmt.analysis.depth.coverage import Coverage
from tagfmt.analysis.depth.joins import JoinCounter
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.io.files.line_reader import LineReader

class Annotator(LineReader):
    def __init__(self, names: SegmentNames, coverage: Coverage, joins: JoinCounter) -> None: ...
    def text(self) -> memoryview: ...
