"""Telling node IDs from segment names, which may both be integers, by which of them fit."""

from collections.abc import Callable

from tagfmt.errors import UsageError
from tagfmt.graph.store import Graph
from tagfmt.io.notices import tell
from tagfmt.model.context import Tally
from tagfmt.records.chunks import Chunk, measure_records
from tagfmt.records.format import Coordinates
from tagfmt.records.header import graph_name
from tagfmt.records.kernel import Kernel
from tagfmt.records.source import Source

NODES, SEGMENTS = "nodes", "segments"
_SAMPLE_SIZES = (256 << 10, 16 << 20)

Trial = Callable[[Chunk, bool], Kernel]
"""Decodes a chunk, skipping what is invalid, and taking names for segments' or not."""


def names_segments(source: Source, graph: Graph | None, chosen: str | None, trial: Trial) -> bool:
    if chosen not in (None, NODES, SEGMENTS):
        raise UsageError(f"the coordinates are {NODES} or {SEGMENTS}, not {chosen!r}")
    if not (graph and graph.read_segments and source.format.has_named_paths):
        return False
    return chosen == SEGMENTS if chosen else _segments_fit(source, graph, trial)


def _segments_fit(source: Source, graph: Graph, trial: Trial) -> bool:
    for size in _SAMPLE_SIZES:
        data = source.stream.peek(size)
        is_all = len(data) < size
        sample = _whole_records(source, data, is_all)
        as_segments = trial(sample, True)
        if source.format.coordinates is Coordinates.SEGMENTS and not _misfits(as_segments):
            return True
        as_nodes = trial(sample, False)
        if _misfits(as_segments) < _misfits(as_nodes):
            tell(f"{source.name} fits the segment names of {graph.name}, and is read so")
            return True
        if _misfits(as_nodes) < _misfits(as_segments) or (
            is_all and as_nodes.data == as_segments.data
        ):
            return False
    if as_nodes.data != as_segments.data:
        return _header_says_segments(source, graph)
    tell(
        f"{source.name} starts with nothing to tell node IDs from segment names, and is read as "
        f"node IDs; --coordinates {SEGMENTS} says otherwise"
    )
    return False


def _whole_records(source: Source, data: bytes, is_all: bool) -> Chunk:
    is_last_line_whole = is_all and not source.format.is_binary
    end = len(data) if is_last_line_whole else measure_records(data, source.syntax, False)[0]
    return Chunk(memoryview(data)[:end], source.first_number)


def _misfits(kernel: Kernel) -> int:
    return kernel.tallies[Tally["SKIPPED"]]


def _header_says_segments(source: Source, graph: Graph) -> bool:
    claimed = graph_name(source.header)
    if claimed.name and claimed.leads_to(graph.stable_name, by_translation=False):
        return False
    if claimed.name and graph.stable_name.is_cut_from(claimed):
        return True
    raise UsageError(
        f"{source.name} fits both the node IDs and the segment names of {graph.name}, which "
        f"differ; give --coordinates {SEGMENTS} if vg had --named-coordinates, and else "
        f"--coordinates {NODES}"
    )
