from collections.abc import Mapping

from tagfmt.formats.gaf_gam.segments import SegmentFinder
from tagfmt.graph.contigs import Contig

class PathReader:
    def __init__(self, segments: SegmentFinder, contigs: Mapping[str, Contig]) -> None: ...
