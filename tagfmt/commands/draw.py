"""A picture of the reads at one place."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from tagfmt.analysis.scoring.figures import stem
from tagfmt.api.value_parsing import ColumnReader
from tagfmt.errors import UsageError
from tagfmt.formats.tag.encoder import TagEncoder
from tagfmt.formats.tag.format import TAG
from tagfmt.io.files.file_kind import text_destination
from tagfmt.io.files.input import FileName, FileNames, file_names
from tagfmt.io.files.roles import Role
from tagfmt.options import UNCOUNTED_FLAGS, Reading
from tagfmt.pipeline.choose.places import on_graph
from tagfmt.pipeline.copy.copier import Copier
from tagfmt.pipeline.inputs.opening import open_sources
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.route import Route
from tagfmt.pipeline.summary import Summary, tell_what_is_unscored
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.regions import Interval
from tagfmt.records.settings import needed_graph
from tagfmt.records.source import Source
from tagfmt.report.locus.page import page
from tagfmt.report.locus.picture import picture, title
from tagfmt.report.locus.pileup import Pileup, Read
from tagfmt.report.locus.reference import Reference
from tagfmt.selection.selector import Intervals, Selector
from tagfmt.selection.words import Vocabulary

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from tagfmt.api.value_parsing import Columns


def draw(
    inputs: FileNames,
    region: str,
    output: FileName,
    *,
    max_reads: int = 200,
    **options: Unpack[Reading],
) -> None:
    """Draw a region's alleles, and each input's depth and reads, as a .svg or .html file.

    At most `max_reads` of each input are drawn, chosen by their names. All are counted.
    """

    paths = [os.fspath(path) for path in file_names(inputs)]
    if not paths or paths.count("-") > 1:
        raise UsageError("draw needs an input, and can read only one from -")
    if max_reads < 0:
        raise UsageError(f"the number of reads to draw cannot be {max_reads}")
    is_page = _is_page(os.fspath(output))
    with Job(Reading, {"exclude_flags": UNCOUNTED_FLAGS, **options}) as job:
        destination = text_destination(output)
        file = job.output(destination, Role.OUTPUT)
        loaded = needed_graph(job.graph, "draw")
        loaded.sequences.require_bases("draw")
        sources = open_sources(job, paths, is_all_wanted=False)
        # A bare name may mean the contig that an input's header names.
        named = next((each for each in sources if each.references), sources[0])
        places = on_graph(job, named)
        reference = Reference(loaded, *places.stretch(region))
        intervals = places.resolve([region], between=True)
        pileups = []
        for source, name in zip(sources, _names(paths), strict=True):
            reads = (Read(*row[:6], row[7]) for row in _rows(job, source, region, intervals))
            pileups.append(Pileup(name, reads, reference, max_reads))
        svg = picture(reference, pileups)
        file.write(destination.whole((page(title(reference), svg) if is_page else svg).encode()))


def _is_page(output: str) -> bool:
    extension = os.path.splitext(output.lower().removesuffix(".gz"))[1]
    if extension not in ("", ".svg", ".html", ".htm"):
        raise UsageError(f"{output}: a picture is written as .svg or .html; name it so")
    return extension.startswith(".htm")


def _names(paths: Sequence[str]) -> Sequence[str]:
    """The shortest that tell the inputs apart."""
    for shorten in (stem, os.path.basename):
        names = [shorten("standard input" if path == "-" else path) for path in paths]
        if len(set(names)) == len(names):
            return names
    return paths


def _rows(job: Job, source: Source, region: str, intervals: list[Interval]) -> Iterator[Columns]:
    """The region, flags and MAPQ are asked of what is drawn, which is canonical TAG."""
    route = Route(job, source, job.selection.without_flags())
    work = route.recoding(route.decoding(), TagEncoder(), needs_mates=False)
    route.may_skip_all_but([region], intervals)
    lines = FileInfo(source.name, TAG, Header())
    places = Intervals(intervals, graph=needed_graph(job.graph, "draw").sequences)
    drawn = Selector(job.selection.only_flags(), Vocabulary(lines), places)
    for kernel in job.pool.map(work, route.chunks()):
        kept = Copier(lines, drawn).run(Chunk(kernel.data, 1))
        yield from ColumnReader(lines).run(Chunk(kept.data, 1)).rows
    tell_what_is_unscored(job.summary, source.name)
    job.summary = Summary()
