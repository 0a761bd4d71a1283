"""A picture of the reads at one place."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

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
from tagfmt.pipeline.summary import Summary, add_to_summary, tell_what_is_unscored
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.regions import Interval, joined
from tagfmt.records.settings import needed_graph
from tagfmt.records.source import Source
from tagfmt.report.locus.page import page
from tagfmt.report.locus.picture import picture, title
from tagfmt.report.locus.pileup import Pileup, Read
from tagfmt.report.locus.reference import Reference
from tagfmt.selection.selection import Selection
from tagfmt.selection.selector import Intervals, Selector
from tagfmt.selection.words import Vocabulary

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from tagfmt.api.value_parsing import Columns


class _Locus(NamedTuple):
    """Where the reads of a picture lie: inside its region, or both before and after it."""

    region_with_flanks: str
    inside: list[Interval]
    before: list[Interval]
    after: list[Interval]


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
        inside = places.resolve([region], between=True)
        locus = _Locus(_with_flanks(region, reference), inside, *reference.flanks())
        pileups = []
        for source, name in zip(sources, _names(paths), strict=True):
            reads = (Read(*row[:6], row[7]) for row in _rows(job, source, locus))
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


def _with_flanks(region: str, reference: Reference) -> str:
    """Under the user's name for the contig, which may be one that only an input knows."""
    if reference.start == 0:  # so it may have no range, and nothing jumps it
        return region
    return f"{region.rpartition(':')[0]}:{reference.known.start + 1}-{reference.known.stop}"


def _rows(job: Job, source: Source, locus: _Locus) -> Iterator[Columns]:
    """The region, flags and MAPQ are asked of what is drawn, which is canonical TAG."""
    route = Route(job, source, job.selection.without_flags())
    work = route.recoding(route.decoding(), TagEncoder(), needs_mates=False)
    # An index is asked for both flanks, as a read that jumps may have a record on each.
    intervals = joined([*locus.before, *locus.inside, *locus.after])
    route.may_skip_all_but([locus.region_with_flanks], intervals)
    lines = FileInfo(source.name, TAG, Header())
    inside, outside, on_both_flanks = _selectors(job, lines, locus)
    for kernel in job.pool.map(work, route.chunks()):
        add_to_summary(job.summary, kernel)
        for selectors in ([inside], [on_both_flanks, outside]):
            yield from ColumnReader(lines).run(_kept(lines, Chunk(kernel.data, 1), selectors)).rows
    tell_what_is_unscored(job.summary, source.name)
    job.summary = Summary()


def _selectors(job: Job, lines: FileInfo, locus: _Locus) -> tuple[Selector, Selector, Selector]:
    """For the reads in the region, those not in it, and those on both of its flanks."""
    sequences, words = needed_graph(job.graph, "draw").sequences, Vocabulary(lines)
    inside, before, after = (
        Intervals(each, graph=sequences) for each in (locus.inside, locus.before, locus.after)
    )
    flags = job.selection.only_flags()
    return (
        Selector(flags, words, inside),
        Selector(Selection(), words, inside, is_inverted=True),
        Selector(flags, words, before, after),
    )


def _kept(lines: FileInfo, chunk: Chunk, selectors: Sequence[Selector]) -> Chunk:
    for selector in selectors:
        chunk = Chunk(Copier(lines, selector).run(chunk).data, 1)
    return chunk
