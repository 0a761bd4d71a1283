"""Figures on one file of alignments."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tagfmt.analysis.scoring.census import count_file
from tagfmt.analysis.scoring.figures import stem
from tagfmt.api.results import Stats
from tagfmt.io.files.input import FileName
from tagfmt.options import Decoding
from tagfmt.pipeline.inputs.opening import open_sources
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.route import Route

if TYPE_CHECKING:
    from typing_extensions import Unpack


def stats(input: FileName, **options: Unpack[Decoding]) -> Stats:
    """Count a file's reads, bases and jumps. `contigs` are the reference that bases may be off."""
    with Job(Decoding, options) as job:
        (source,) = open_sources(job, [input])
        figures = count_file(Route(job, source))
    return Stats(name=stem(source.name), **figures)
