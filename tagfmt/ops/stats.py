"""Figures on one file of alignments."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from tagfmt.formats.records import Chunk
from tagfmt.graph.choice import Words, choose_contigs
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.join_set import JoinSet
from tagfmt.io.input import FileName, FileNames
from tagfmt.ops.codecs import Reading
from tagfmt.ops.job import Job, Resources
from tagfmt.ops.summary import Summary, add_to_summary
from tagfmt.scoring.counting import Counter, Totals
from tagfmt.scoring.results import Stats
from tagfmt.sidegraph import GraphSource

if TYPE_CHECKING:
    from typing_extensions import Unpack


def stats(
    input: FileName,
    *,
    graph: GraphSource | None = None,
    contigs: Words | None = None,
    reads: FileNames = (),
    collate: bool = False,
    **resources: Unpack[Resources],
) -> Stats:
    """Count a file's reads, bases and jumps. `contigs` are the reference that bases may be off."""
    with Job.reading(resources, graph, contigs) as job:
        reading = Reading(job, job.source(input), reads=reads, needs_bases=False)
        counts = _Counts(job, reading)
        reading.feed(counts.add, counts, collate)
    figures = counts.totals.figures()
    figures["secondary"] += job.summary.counts["orphan_secondary"]
    if job.summary.counts["assumed_matches"]:
        figures |= {"perfect": None, "matching_bases": None, "identities": {}}
    if counts.reference is None:
        figures["off_reference_bases"] = None
    if job.graph is None:
        figures["joins"] = None
    return Stats(name=stem(reading.source.name), **figures)


def stem(path: str) -> str:
    """A file's name without its folder, its format's extension or that of its compression."""
    name = os.path.basename(path).removesuffix(".gz").removesuffix(".bgz")
    return os.path.splitext(name)[0]


class _Counts:
    can_restart = True

    def __init__(self, job: Job, reading: Reading) -> None:
        self._job = job
        self._reading = reading
        self.totals = Totals()
        self.reference = None
        if job.graph and (chosen := choose_contigs(job.graph, job.contigs)):
            self.reference = ContigIndex(job.graph.sequences, chosen, both_ways=True)
        graph = reading.graph
        self._counter = Counter(
            self.reference, JoinSet(graph.sequences, graph.joins) if graph else None
        )

    def restart(self) -> None:
        self.totals, self._job.summary = Totals(), Summary()

    def add(self, chunks: Iterable[Chunk]) -> None:
        for kernel in self._job.pool.map(
            lambda chunk: self._reading.recode(chunk, self._counter), chunks
        ):
            self.totals.add(kernel.data)
            add_to_summary(self._job.summary, kernel)
