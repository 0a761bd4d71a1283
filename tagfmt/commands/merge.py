"""Merging sorted files."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tagfmt.errors import DataError, UsageError
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.input import FileName, FileNames, file_names
from tagfmt.io.threads import Pool
from tagfmt.pipeline.copying import check_same_family
from tagfmt.pipeline.inputs.header_merging import merge_headers
from tagfmt.pipeline.job import Job, Options
from tagfmt.pipeline.outputs.merging import MergeInput
from tagfmt.pipeline.outputs.sink import Sink
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.summary import Summary
from tagfmt.records.format import FileInfo
from tagfmt.records.source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack

_READ_AHEAD_BYTES = 3 << 20
"""About what one input holds for each task that it has under way."""


def merge(
    inputs: FileNames,
    output: FileName = "-",
    *,
    by: str | None = None,
    format: str | None = None,
    graph: GraphSource | None = None,
    coordinates: str | None = None,
    **options: Unpack[Options],
) -> Summary:
    """Merge files that are sorted `by` one order: that which their headers claim, by default."""
    paths = file_names(inputs)
    if not paths or paths.count("-") > 1:
        raise UsageError("merge needs at least one input, and can read standard input only once")
    with Job(graph, None, coordinates, **options) as job:
        can_read_ahead = len(paths) * job.pool.depth * _READ_AHEAD_BYTES <= job.memory
        sources = [
            job.source(path) if can_read_ahead else job.source_without_read_ahead(path)
            for path in paths
        ]
        target = Target.choose(output, format, sources[0].format, options.get("level"))
        _check_formats(job, sources, target)
        order = by or _claimed_order(sources)
        header, changes = merge_headers(sources)
        if job.options.get("rejects") and any(each.contigs for each in changes):
            raise UsageError("--rejects needs all the inputs to list the same contigs")
        sink = Sink(job, FileInfo(sources[0].name, sources[0].format, header), target, order)
        runs = [
            MergeInput(job, source, rank, target.format, order, header, changes[rank]).blocks(
                job.pool if can_read_ahead else Pool(), sink
            )
            for rank, source in enumerate(sources)
        ]
        sink.write_merged(header, runs)
    return job.summary


def _check_formats(job: Job, sources: Sequence[Source], target: Target) -> None:
    first = sources[0]
    for source in sources:
        if source.format.is_linear != first.format.is_linear:
            raise DataError(
                f"it is {source.format.title} but {first.name} is {first.format.title}; "
                "convert one of them first",
                source.name,
            )
        check_same_family(source, target)
        if source.format is not first.format and job.options.get("rejects"):
            raise UsageError("--rejects needs all the inputs in one format")


def _claimed_order(sources: Sequence[Source]) -> str:
    claims = {source.header.sort_order: source for source in sources if source.header.sort_order}
    if len(claims) > 1:
        raise DataError(
            f"it is sorted by read but {claims['position'].name} by position; sort them alike",
            claims["read"].name,
        )
    return next(iter(claims), None) or "position"
