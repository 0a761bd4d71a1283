"""Giving a job whole fragments, whatever the order of its input.

No header is believed. Input streams for as long as no name is seen to come back after another one,
and is otherwise regrouped through the sorter.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import chain
from typing import Protocol

from tagfmt.errors import DataError
from tagfmt.io.repeats import RepeatFinder
from tagfmt.pipeline.job import Job
from tagfmt.records.chunks import Chunk, hash_fragment_names
from tagfmt.records.format import FileInfo
from tagfmt.records.keys import Keyer
from tagfmt.records.source import Source

LOOK_AHEAD_BYTES = 16 << 20
LARGEST_SCANNED_BYTES = 1 << 30
"""A larger file is not read twice, as that would hold up a pipeline for minutes."""


class Restartable(Protocol):
    @property
    def can_restart(self) -> bool: ...

    def restart(self) -> None: ...


class _NotGrouped(DataError):
    pass


def feed_fragments(
    job: Job,
    source: Source,
    consume: Callable[[Iterable[Chunk]], None],
    output: Restartable,
    collate: bool = False,
) -> None:
    """Call `consume` with chunks of whole fragments; a second time if the first was in vain."""
    can_restart = output.can_restart and source.input.size is not None
    try:
        consume(fragment_chunks(job, source, collate, can_restart))
    except _NotGrouped:
        if not can_restart:
            raise
        output.restart()
        consume(regroup(job, source, _reread(job, source)))


def fragment_chunks(
    job: Job, source: Source, collate: bool = False, can_restart: bool = False
) -> Iterator[Chunk]:
    """Chunks of whole fragments, which may end in an error if they prove not to have been."""
    rest = source.chunks(job.chunk_bytes, whole_fragments=not collate)
    head = [] if collate else _look_ahead(rest)
    is_short = sum(len(chunk.data) for chunk in head) < LOOK_AHEAD_BYTES
    is_grouped = not collate and _is_grouped(job, source, head)
    chunks: Iterator[Chunk] = chain(_emptying(head), rest)
    if is_grouped and not is_short:
        if can_restart or not _is_quick_to_scan(source):
            return _watched(job, source, chunks)
        is_grouped = _is_grouped(job, source, chunks)
        chunks = _reread(job, source)
    return chunks if is_grouped else regroup(job, source, chunks)


def regroup(job: Job, source: FileInfo, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """The records in order of name, each still knowing its place in the input."""

    def regrouped() -> Iterator[Chunk]:
        with job.sorter("fragment", are_lines=not source.format.is_binary) as sorter:
            for keyer in job.pool.map(lambda chunk: Keyer(source, "fragment").run(chunk), chunks):
                sorter.add(keyer.block)
            yield from sorter.drain(lambda block: Chunk(block.data, 0, block.numbers()))

    job.sorters_planned += 1
    return regrouped()


def _look_ahead(chunks: Iterator[Chunk]) -> list[Chunk]:
    head: list[Chunk] = []
    size = 0
    while size < LOOK_AHEAD_BYTES and (chunk := next(chunks, None)):
        head.append(chunk)
        size += len(chunk.data)
    return head


def _emptying(chunks: list[Chunk]) -> Iterator[Chunk]:
    chunks.reverse()
    while chunks:
        yield chunks.pop()


def _is_quick_to_scan(source: Source) -> bool:
    return source.input.size is not None and source.input.size <= LARGEST_SCANNED_BYTES


def _reread(job: Job, source: Source) -> Iterator[Chunk]:
    return job.source(source.input.path).chunks(job.chunk_bytes, whole_fragments=True)


def _is_grouped(job: Job, source: Source, chunks: Iterable[Chunk]) -> bool:
    try:
        for _ in _watched(job, source, chunks):
            pass
    except _NotGrouped:
        return False
    return True


def _watched(job: Job, source: Source, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """The chunks, and after the last one _NotGrouped if any name came back."""
    hashed = job.pool.map(lambda chunk: (chunk, hash_fragment_names(chunk, source.syntax)), chunks)
    with closing(RepeatFinder(job.temp_dir)) as repeats:
        for chunk, hashes in hashed:
            repeats.add(hashes)
            yield chunk
        if repeats.has_repeat():
            raise _NotGrouped(
                "the records of a fragment are not all together, and through a pipe that showed "
                "too late to start again; discard the output and run with --collate",
                source.name,
            )
