"""Selecting records by region, flags and mapping quality."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from tagfmt.errors import UsageError
from tagfmt.formats.sam.format import SAM
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.input import FileName
from tagfmt.pipeline.copy.copier import Copier
from tagfmt.pipeline.copying import check_is_sortable, check_same_family, rewriter
from tagfmt.pipeline.inputs.indexed import IndexedFile, find_index
from tagfmt.pipeline.job import Job, Options
from tagfmt.pipeline.outputs.sink import Sink
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.placing import place_records
from tagfmt.pipeline.summary import Summary, add_to_summary
from tagfmt.records.chunks import Chunk
from tagfmt.records.filter import Filter
from tagfmt.records.format import FileInfo
from tagfmt.records.regions import Interval, Regions
from tagfmt.records.source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack


def view(
    input: FileName,
    output: FileName = "-",
    *,
    regions: str | Iterable[str] = (),
    format: str | None = None,
    graph: GraphSource | None = None,
    between: bool = False,
    coordinates: str | None = None,
    require_flags: int = 0,
    exclude_flags: int = 0,
    min_mapq: float = 0,
    count: bool = False,
    header: bool | None = None,
    header_only: bool = False,
    **options: Unpack[Options],
) -> Summary:
    """Copy the records that lie in any of `regions` and pass the filters, each once.

    `between` adds those that lie off a region's contig between its ends, as within an insertion.

    With `count`, nothing is written. Text on standard output has a header only if `header` is true.
    """
    if count and options.get("rejects"):
        raise UsageError("counting writes nothing; use --skip-invalid in place of --rejects")
    wanted = [regions] if isinstance(regions, str) else list(regions)
    with Job(graph, None, coordinates, **options) as job:
        source = (
            job.source_without_read_ahead(input) if wanted or header_only else job.source(input)
        )
        check_is_sortable(source)
        if between and not job.graph:
            raise UsageError("--between needs the graph; pass it with -g")
        if wanted:
            place_records(job, source)
        intervals = Regions(source, job.graph).resolve(wanted, between) if wanted else None
        file_info, chunks = (
            (source, iter(())) if header_only else _candidates(job, source, intervals)
        )
        chosen = Filter(intervals, require_flags, exclude_flags, min_mapq)
        if count:
            _count(job, file_info, chunks, chosen)
        else:
            is_filtering = wanted or require_flags or exclude_flags or min_mapq
            as_text = source.format.is_linear and _wants_text(output, header_only)
            fallback = SAM if as_text else source.format
            target = Target.choose(output, format, fallback, options.get("level"))
            _copy(
                job,
                file_info,
                chunks,
                chosen if is_filtering else None,
                target,
                header_only or header,
            )
    return job.summary


def _wants_text(output: FileName, header_only: bool) -> bool:
    return output == "-" and (header_only or os.isatty(1))


def _candidates(
    job: Job, source: Source, intervals: Sequence[Interval] | None
) -> tuple[FileInfo, Iterator[Chunk]]:
    if intervals is None:
        return source, source.chunks()
    if index_path := find_index(source):
        indexed = IndexedFile(source, index_path)
        return indexed, indexed.chunks(intervals, job.pool)
    scanned = source if source.input.size is None else job.source(source.input.path)
    scanned.syntax = source.syntax
    return scanned, scanned.chunks()


def _count(job: Job, file_info: FileInfo, chunks: Iterable[Chunk], chosen: Filter) -> None:
    def work(chunk: Chunk) -> Copier:
        return Copier(file_info, filter=chosen, count_only=True, skip_invalid=job.skip_invalid).run(
            chunk
        )

    for copier in job.pool.map(work, chunks):
        add_to_summary(job.summary, copier)


def _copy(
    job: Job,
    file_info: FileInfo,
    chunks: Iterable[Chunk],
    chosen: Filter | None,
    target: Target,
    has_header: bool | None,
) -> None:
    check_same_family(file_info, target)
    if has_header is None:
        has_header = target.path != "-" or target.level is not None
    writer = rewriter(file_info, target.format) if target.format is not file_info.format else None
    Sink(job, file_info, target).write(
        file_info.header if has_header or target.format.is_binary else None,
        chunks,
        lambda chunk: Copier(file_info, writer, filter=chosen, skip_invalid=job.skip_invalid).run(
            chunk
        ),
    )
