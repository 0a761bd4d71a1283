"""Figures on one file of alignments."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tagfmt.analysis.scoring.census import count_file
from tagfmt.analysis.scoring.figures import stem
from tagfmt.api.results import Stats
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.input import FileName, FileNames
from tagfmt.pipeline.job import Job, Resources
from tagfmt.pipeline.recode.decoding import DecodedInput

if TYPE_CHECKING:
    from typing_extensions import Unpack


def stats(
    input: FileName,
    *,
    graph: GraphSource | None = None,
    contigs: ContigPatterns | None = None,
    reads: FileNames = (),
    coordinates: str | None = None,
    collate: bool = False,
    skip_invalid: bool = False,
    **resources: Unpack[Resources],
) -> Stats:
    """Count a file's reads, bases and jumps. `contigs` are the reference that bases may be off."""
    with Job.reading(resources, graph, contigs, skip_invalid, coordinates) as job:
        source = job.source(input)
        decoded = DecodedInput(job, source, reads=reads, needs_bases=False)
        figures = count_file(job, decoded, collate)
    return Stats(name=stem(source.name), **figures)
