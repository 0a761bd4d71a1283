"""The end of the route for commands that write alignments: which inputs are copied, and to what."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from tagfmt.errors import UsageError
from tagfmt.formats.fastq.format import FASTQ
from tagfmt.formats.sam.format import SAM
from tagfmt.formats.table import titles
from tagfmt.io.files.input import FileName
from tagfmt.io.notices import tell
from tagfmt.io.threads import Pool
from tagfmt.pipeline.inputs.header_merging import merge_headers
from tagfmt.pipeline.inputs.opening import adopt_format
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.legs import Leg, is_reprojected
from tagfmt.pipeline.outputs.sink import Sink
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.route import Route, Unit, Work, feed_in_turn
from tagfmt.pipeline.summary import add_to_summary, is_mostly_skipped
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo, Format
from tagfmt.records.header import Header
from tagfmt.records.kernel import Kernel
from tagfmt.records.keys import Keyer
from tagfmt.records.source import Source

Writer = Callable[[Sink, Header | None, Iterable[tuple[int, Chunk]], bool], None]


class Wanted(NamedTuple):
    target: Target
    order: str | None = None
    is_presorted: bool = False
    """Whether the inputs are each in that order, which is then checked."""
    is_canonical: bool = False
    """Whether records are made afresh even within one format, where we can write it."""
    has_header: bool = True
    has_records: bool = True
    pairs: Sequence[FileName] = ()
    """-1 and -2."""
    unselected: Target | None = None


def write_alignments(job: Job, sources: Sequence[Source], wanted: Wanted) -> None:
    targets = [wanted.target, *filter(None, [wanted.unselected])]
    adopt_format(sources, wanted.target.format)
    _check_possible(job, sources, targets)
    wanted = _with_order_by_regrouping(job, sources, wanted)
    wanted = wanted._replace(order=wanted.order or _implied_order(job, sources, wanted.target))
    sink = _open_sink(job, sources, wanted)
    routes = [
        Route(
            job,
            source,
            needs_unselected=wanted.unselected is not None,
            is_reprojected=any(
                is_reprojected(job, source, each, wanted.is_canonical) for each in targets
            ),
        )
        for source in sources
    ]
    legs = [Leg(route, wanted.target, wanted.is_canonical, bool(wanted.pairs)) for route in routes]
    header = _one_header(legs, wanted)
    _warn_of_no_group(sources, wanted.target, header)
    works = [leg.work(keeps_comments=wanted.order is not None) for leg in legs]
    if wanted.unselected:
        works = [_with_unselected(works[0], routes[0], sink, wanted.unselected)]
    marker = _marker(job, legs, works, header) if job.finds_duplicates else None
    header = _after_regrouping(header, routes, wanted.target.format)
    if not wanted.has_records:
        sink.write(header, [])
    elif wanted.is_presorted and all(leg.keeps_order for leg in legs):
        _merge(job, legs, works, sink, header or Header())
    else:
        consume = marker or partial(_write, _sorting(legs, works, sink))
        feed_in_turn(routes, lambda chunks: consume(sink, header, chunks, wanted.has_header), sink)
    _warn_of_wrong_graph(job)


def write_columns(job: Job, source: Source, columns: str, wanted: Wanted) -> None:
    from tagfmt.selection.language import parse_columns

    titles, steps = parse_columns(columns)
    sink = _open_sink(job, [source], wanted)
    selection = job.selection._replace(columns=steps)
    route = Route(job, source, selection, needs_unselected=wanted.unselected is not None)
    work = route.tabulating()
    if wanted.unselected:
        work = _with_unselected(work, route, sink, wanted.unselected)
    header = Header(("#" + "\t".join(titles),))

    def consume(chunks: Iterable[Chunk]) -> None:
        sink.write(header, (partial(work, each) for each in chunks))

    if wanted.has_records:
        route.feed(consume, sink)
    else:
        consume(())
    job.summary.fields_left_out.clear()


def count_records(job: Job, source: Source, has_records: bool) -> None:
    route = Route(job, source)
    work = route.tabulating()
    for kernel in job.pool.map(work, route.chunks() if has_records else ()):
        add_to_summary(job.summary, kernel)
    job.summary.fields_left_out.clear()


def check_writable(format: Format) -> None:
    if not format.can_write:
        raise UsageError(
            f"{format.title} cannot be written, only copied from itself; tagfmt writes "
            f"{titles(lambda each: each.can_write)}"
        )


def _check_possible(job: Job, sources: Sequence[Source], targets: Sequence[Target]) -> None:
    for target in targets:
        if job.options.get("unpaired") or any(each.format is not target.format for each in sources):
            check_writable(target.format)
    if job.options.get("reads") and len(sources) > 1:
        raise UsageError("--reads goes with one input; convert each with its own, and merge them")
    if job.options.get("reads") and not sources[0].format.takes_reads:
        taking = titles(lambda format: format.takes_reads)
        raise UsageError(
            f"--reads is for {taking} input; the other formats have their reads' bases"
        )
    check_options_apply(job, targets)


def check_options_apply(job: Job, targets: Sequence[Target]) -> None:
    is_for_sam = any(map(job.options.get, ("read_group", "sample", "dictionary", "rename_contigs")))
    if is_for_sam and not (any(each.format.is_linear for each in targets) or job.selection.test):
        linear = titles(lambda format: format.is_linear, "and")
        raise UsageError(
            f"--read-group, --sample, --dict and --rename-contigs apply only to {linear} output"
        )


def _with_order_by_regrouping(job: Job, sources: Sequence[Source], wanted: Wanted) -> Wanted:
    """FASTQ has no key to sort by, but one input's fragments can be put in order of name."""
    if wanted.order == "read" and not wanted.target.format.is_sortable and len(sources) == 1:
        job.options["collate"] = True
        return wanted._replace(order=None, is_presorted=False)
    return wanted


def _open_sink(job: Job, sources: Sequence[Source], wanted: Wanted) -> Sink:
    has_sides = bool(wanted.pairs or wanted.unselected)
    sink = Sink(job, wanted.target, wanted.order, has_sides)
    if rejects := job.options.get("rejects"):
        sink.add_rejects(rejects, _as_one_file(sources))
    sink.add_sides(Target.only(path, FASTQ, job.options.get("level")) for path in wanted.pairs)
    return sink


def _as_one_file(sources: Sequence[Source]) -> FileInfo:
    first = sources[0]
    if len(sources) == 1:
        return first
    if any(each.format is not first.format for each in sources):
        raise UsageError("--rejects needs all the inputs in one format")
    header, changes = merge_headers(sources)
    if any(each.contigs for each in changes):
        raise UsageError("--rejects needs all the inputs to list the same contigs")
    return FileInfo(first.name, first.format, header)


def _one_header(legs: Sequence[Leg], wanted: Wanted) -> Header | None:
    if legs[0].header is None or (len(legs) == 1 and not wanted.is_presorted):
        return legs[0].header
    header, changes = merge_headers([leg.written for leg in legs])
    for leg, own in zip(legs, changes, strict=True):
        leg.fit_to(header, own)
    return header


def _warn_of_no_group(sources: Sequence[Source], target: Target, header: Header | None) -> None:
    """Now, and not by a caller hours later. vg writes a group only if it is asked to."""
    is_for_callers = target.format.is_linear and target.format.is_binary
    is_from_aligner = any(each.format.has_named_paths for each in sources)
    if is_for_callers and is_from_aligner and not (header and header.records("RG")):
        tell("there is no read group, which GATK and Picard need; --sample NAME gives one")


def _warn_of_wrong_graph(job: Job) -> None:
    has_graph = job.options.get("graph") is not None
    if has_graph and job.selection.is_empty and is_mostly_skipped(job.summary):
        tell("warning: most records were skipped; check that -g is the reads' own graph")


def _after_regrouping(
    header: Header | None, routes: Sequence[Route], format: Format
) -> Header | None:
    """Bringing fragments together may undo the order that an input claimed."""
    if header and header.sort_order and any(route.unit is Unit.FRAGMENTS for route in routes):
        return format.with_order(header, None)
    return header


def _with_unselected(work: Work, route: Route, sink: Sink, target: Target) -> Work:
    """The same chunks go a second way, which takes what the first leaves."""
    leg = Leg(route, target, is_canonical=False, splits_pairs=False)
    other = leg.work(is_inverted=True)
    sink.add_unselected(target, _after_regrouping(leg.header, [route], target.format))

    def both(chunk: Chunk) -> Kernel:
        kernel = work(chunk)
        kernel.unselected = other(chunk)
        return kernel

    return both


def _implied_order(job: Job, sources: Sequence[Source], target: Target) -> str | None:
    pipes = [each for each in sources if each.input.size is None]
    if job.options.get("write_index") and not all(
        each.header.sort_order == "position" and each.format is target.format for each in pipes
    ):
        return "position"  # or the pipe's work would be lost when the index could not be made
    return _order_to_keep(sources, target) if job.finds_duplicates else None


def _order_to_keep(sources: Sequence[Source], target: Target) -> str | None:
    """Finding duplicates brings mates together, but a sorted file should stay so."""
    source = sources[0]
    is_alike = source.format is target.format or (
        source.format.is_linear and target.format.is_linear
    )
    return source.header.sort_order if is_alike and len(sources) == 1 else None


def _marker(job: Job, legs: Sequence[Leg], works: Sequence[Work], header: Header | None) -> Writer:
    from tagfmt.pipeline.duplicates.marker import Lane, Marker

    lanes = []
    for leg, work in zip(legs, works, strict=True):
        route = leg.route
        route.unit = Unit.FRAGMENTS
        if leg.written.format.is_linear:
            lanes.append(Lane(work, None, leg.written))
        elif route.source.format.is_linear and not job.options.get("unpaired"):
            lanes.append(Lane(work, route.copying(), route.source))
        else:
            as_sam = Leg(route, Target.choose("-", None, SAM), False, False)
            lanes.append(Lane(work, as_sam.work(), as_sam.written))
    written = FileInfo(legs[0].written.name, legs[0].written.format, header or Header())
    return Marker(job, written, lanes, job.options.get("remove_duplicates", False)).write


def _sorting(legs: Sequence[Leg], works: Sequence[Work], sink: Sink) -> Sequence[Work]:
    if sink.order and all(leg.is_untouched for leg in legs):
        return [partial(_keyed, leg, sink.order, rank) for rank, leg in enumerate(legs)]
    return works


def _write(
    works: Sequence[Work],
    sink: Sink,
    header: Header | None,
    chunks: Iterable[tuple[int, Chunk]],
    is_header_shown: bool,
) -> None:
    tasks = (partial(works[number], chunk) for number, chunk in chunks)
    sink.write(header, tasks, is_header_shown)


def _keyed(leg: Leg, order: str, rank: int, chunk: Chunk, is_merging: bool = False) -> Keyer:
    """Straight from the input's own bytes, which spares a copy."""
    return Keyer(leg.route.source, order, leg.route.job.skip_invalid, rank, is_merging).run(chunk)


def _merge(
    job: Job, legs: Sequence[Leg], works: Sequence[Work], sink: Sink, header: Header
) -> None:
    order = sink.order
    assert order

    def both(rank: int, chunk: Chunk) -> tuple[Kernel, Keyer]:
        if legs[rank].is_untouched:
            keyer = _keyed(legs[rank], order, rank, chunk, is_merging=True)
            return keyer, keyer
        kernel = works[rank](chunk)
        keyer = Keyer(legs[rank].written, order, False, rank, True)
        return kernel, keyer.run(Chunk(kernel.data, chunk.first))

    def run(rank: int) -> Iterator[tuple[Kernel, Keyer]]:
        route = legs[rank].route
        pool = job.pool if route.source.input.pool is job.pool else Pool()
        return pool.map(partial(both, rank), route.chunks(reads_ahead=False))

    for leg in legs:
        leg.check_can_merge(order)
    sink.write_merged(header, [run(rank) for rank in range(len(legs))])
