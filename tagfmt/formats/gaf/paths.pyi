from collections.abc import Mapping

from tagfmt.graph.segment_names import SegmentNames
from tagfmt.graph.store import Contig

class PathReader:
    def __init__(self, segments: SegmentNames, contigs: Mapping[str, Contig]) -> None: ...
