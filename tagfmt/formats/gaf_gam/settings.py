"""What the formats' decoders make of their settings."""

from tagfmt.formats.gaf_gam.segments import SegmentFinder
from tagfmt.graph.store import Graph
from tagfmt.records.settings import ReadSettings, needed_graph


def graph_to_read_on(settings: ReadSettings, title: str) -> Graph | None:
    if settings.needs_places:
        return needed_graph(settings.graph, f"reading {title}")
    return settings.graph


def segment_finder(graph: Graph | None, settings: ReadSettings) -> SegmentFinder:
    if graph is None:
        return SegmentFinder(None, needs_ids=settings.needs_strands)
    return SegmentFinder(
        graph.segment_names, graph.read_segments if settings.names_segments else None
    )
