"""What the formats' decoders make of their settings."""

from tagfmt.formats.gaf_gam.segments import SegmentFinder
from tagfmt.graph.store import Graph
from tagfmt.records.settings import ReadSettings


def segment_finder(graph: Graph, settings: ReadSettings) -> SegmentFinder:
    return SegmentFinder(
        graph.segment_names, graph.read_segments if settings.names_segments else None
    )
