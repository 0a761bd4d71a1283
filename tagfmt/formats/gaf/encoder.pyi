from tagfmt.graph.adjacency import Adjacency
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.records.codec import Encoder

class GafEncoder(Encoder):
    def __init__(self, names: SegmentNames, graph: Adjacency, max_gap: int) -> None: ...
