"""Counting what one file holds."""

from collections.abc import Iterable
from typing import Any

from tagfmt.analysis.scoring.counting import Counter, Totals
from tagfmt.graph.choice import choose_contigs
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import hold
from tagfmt.graph.join_set import JoinSet
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.decoding import DecodedInput
from tagfmt.pipeline.summary import Summary, add_to_summary, tell_what_is_unscored
from tagfmt.records.chunks import Chunk


def count_file(job: Job, decoded: DecodedInput, collate: bool) -> dict[str, Any]:
    """The fields of FileFigures, but for the name."""
    counts = _Counts(job, decoded)
    decoded.feed(counts.add, counts, collate)
    tell_what_is_unscored(job.summary, decoded.source.name)
    figures = counts.totals.figures()
    figures["secondary"] += job.summary.counts["orphan_secondary"]
    if job.summary.counts["assumed_matches"]:
        figures |= {"perfect": None, "matching_bases": None, "identities": {}}
    if counts.reference is None:
        figures["off_reference_bases"] = None
    if job.graph is None:
        figures["joins"] = None
    return figures


class _Counts:
    can_restart = True

    def __init__(self, job: Job, decoded: DecodedInput) -> None:
        self._job = job
        self._decoded = decoded
        self.totals = Totals()
        self.reference = None
        if job.graph and (chosen := choose_contigs(job.graph, job.contigs)):
            hold(chosen, job.pool)
            self.reference = ContigIndex(job.graph.sequences, chosen, both_ways=True)
        graph = decoded.graph
        self._counter = Counter(
            self.reference, JoinSet(graph.sequences, graph.joins) if graph else None
        )

    def restart(self) -> None:
        self.totals, self._job.summary = Totals(), Summary()

    def add(self, chunks: Iterable[Chunk]) -> None:
        for kernel in self._job.pool.map(
            lambda chunk: self._decoded.recode(chunk, self._counter), chunks
        ):
            self.totals.add(kernel.data)
            add_to_summary(self._job.summary, kernel)
