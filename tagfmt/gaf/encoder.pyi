from tagfmt.formats.codec import Encoder
from tagfmt.graph.adjacency import Adjacency
from tagfmt.graph.segment_names import SegmentNames

class GafEncoder(Encoder):
    def __init__(self, names: SegmentNames, graph: Adjacency, max_gap: int) -> None: ...
