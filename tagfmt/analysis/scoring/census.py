"""Counting what one file holds."""

from collections.abc import Iterable
from typing import Any

from tagfmt.analysis.scoring.counting import Counter, Totals
from tagfmt.graph.join_set import JoinSet
from tagfmt.pipeline.route import Route
from tagfmt.pipeline.summary import Summary, add_to_summary, tell_what_is_unscored
from tagfmt.records.chunks import Chunk


def count_file(route: Route) -> dict[str, Any]:
    """The fields of FileFigures, but for the name."""
    job, counts = route.job, _Counts(route)
    route.feed(counts.add, counts)
    tell_what_is_unscored(job.summary, route.source.name)
    figures = counts.totals.figures()
    figures["secondary"] += job.summary.counts["orphan_secondary"]
    if job.summary.counts["assumed_matches"]:
        figures |= {"perfect": None, "matching_bases": None, "identities": {}}
    if job.reference is None:
        figures["off_reference_bases"] = None
    if job.graph is None:
        figures["joins"] = None
    if not _has_places(route):
        figures |= {"perfect": None, "jumps": None}
    return figures


def _has_places(route: Route) -> bool:
    """Without the graph, a path that only names its nodes is decoded as a stand-in."""
    return route.job.graph is not None or not route.source.format.has_named_paths


class _Counts:
    can_restart = True

    def __init__(self, route: Route) -> None:
        self._job = route.job
        self.totals = Totals()
        has_places = _has_places(route)
        needs_ids = has_places or route.selection.has_places  # which come with the strands
        decoding = route.decoding(
            needs_edits=False, needs_places=has_places, needs_strands=needs_ids
        )
        joins = JoinSet(graph.sequences, graph.joins) if (graph := decoding.graph) else None
        self._work = route.recoding(decoding, Counter(self._job.reference, joins))

    def restart(self) -> None:
        self.totals, self._job.summary = Totals(), Summary()

    def add(self, chunks: Iterable[Chunk]) -> None:
        for kernel in self._job.pool.map(self._work, chunks):
            self.totals.add(kernel.data)
            add_to_summary(self._job.summary, kernel)
