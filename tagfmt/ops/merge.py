"""Merging sorted files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.copier import Copier, Renames
from tagfmt.formats.kernel import Kernel
from tagfmt.formats.keys import Keyer, in_order
from tagfmt.formats.reconcile import reconcile
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import Source
from tagfmt.formats.target import Target
from tagfmt.io.blocks import Block
from tagfmt.io.input import FileName, FileNames, file_names
from tagfmt.io.pool import Pool
from tagfmt.ops.job import Job, Options
from tagfmt.ops.sink import Sink
from tagfmt.ops.sort import check_same_family
from tagfmt.ops.summary import Summary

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
    **options: Unpack[Options],
) -> Summary:
    """Merge files that are sorted `by` one order: that which their headers claim, by default."""
    paths = file_names(inputs)
    if not paths or paths.count("-") > 1:
        raise UsageError("merge needs at least one input, and can read standard input only once")
    with Job(**options) as job:
        can_read_ahead = len(paths) * job.pool.depth * _READ_AHEAD_BYTES <= job.memory
        sources = [
            job.source(path) if can_read_ahead else job.unhurried_source(path) for path in paths
        ]
        target = Target.choose(output, format, sources[0].format, options.get("level"))
        _check_formats(job, sources, target)
        order = by or _claimed_order(sources)
        sink = Sink(job, sources[0], target, order)
        header, renames = reconcile(sources)
        runs = [
            _Run(job, source, rank, target.format, order, renames[rank]).blocks(
                job.pool if can_read_ahead else Pool(), sink
            )
            for rank, source in enumerate(sources)
        ]
        sink.write_merged(header, runs)
    return job.summary


def _check_formats(job: Job, sources: Sequence[Source], target: Target) -> None:
    first = sources[0]
    for source in sources:
        if bool(source.linear) != bool(first.linear):
            raise DataError(
                f"it is {source.format.upper()} but {first.name} is {first.format.upper()}; "
                "convert one of them first",
                source.name,
            )
        check_same_family(source, target)
        if source.format != first.format and job.options.get("rejects"):
            raise UsageError("--rejects needs all the inputs in one format")


def _claimed_order(sources: Sequence[Source]) -> str:
    claims = {source.header.sort_order: source for source in sources if source.header.sort_order}
    if len(claims) > 1:
        raise DataError(
            f"it is sorted by read but {claims['position'].name} by position; sort them alike",
            claims["read"].name,
        )
    return next(iter(claims), None) or "position"


class _Run:
    """One input, as sorted blocks in the output's format."""

    def __init__(
        self,
        job: Job,
        source: Source,
        rank: int,
        format_name: str,
        order: str,
        renames: dict[str, str],
    ) -> None:
        self._job = job
        self._source = source
        self._rank = rank
        self._order = order
        self._renames = Renames(renames) if renames else None
        self._is_rewritten = bool(renames) or format_name != source.format
        self._origin = source.as_format(format_name)

    def blocks(self, pool: Pool, sink: Sink) -> Iterator[Block]:
        chunks = self._source.chunks(self._job.chunk_bytes)
        if self._is_rewritten:
            chunks = self._rewritten(pool.map(self._copy, chunks), sink)
        for keyer in in_order(pool.map(self._key, chunks)):
            sink.count(sink.made(keyer))
            yield keyer.block

    def _copy(self, chunk: Chunk) -> tuple[Kernel, int]:
        copier = Copier(
            self._source,
            self._origin.linear,
            renames=self._renames,
            skip_invalid=self._job.skip_invalid,
        )
        return copier.run(chunk), chunk.first

    def _rewritten(self, copied: Iterable[tuple[Kernel, int]], sink: Sink) -> Iterator[Chunk]:
        for copier, first in copied:
            sink.count(sink.made(copier))
            self._job.summary.records -= copier.records  # they are counted again when keyed
            yield Chunk(copier.data, first)

    def _key(self, chunk: Chunk) -> Keyer:
        return Keyer(self._origin, self._order, self._job.skip_invalid, self._rank).run(chunk)
