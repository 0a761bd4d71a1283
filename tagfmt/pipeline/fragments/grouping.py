"""Giving a job whole fragments, whatever the order of its input.

No header is believed. Input streams for as long as no name is seen to come back after another one,
and is otherwise regrouped.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import chain

from tagfmt.io.memory.stream import Stream
from tagfmt.io.sorting.repeats import RepeatFinder
from tagfmt.pipeline.fragments.regrouping import NotGrouped, has_near_mates, pair_up, regroup
from tagfmt.pipeline.job import Job
from tagfmt.records.chunks import Chunk, hash_fragment_names
from tagfmt.records.source import CHUNK_BYTES, Source, cut_chunks

LOOK_AHEAD_BYTES = 16 << 20
LARGEST_SCANNED_BYTES = 1 << 30
"""A larger file is not read twice, as that would hold up a pipeline for minutes."""


def fragment_chunks(job: Job, source: Source, can_restart: bool) -> Iterator[Chunk]:
    """Chunks of whole fragments, which may prove not to have been.

    They then end in NotGrouped, for one who `can_restart`; else the summary counts the parts.
    """
    rest = source.chunks(whole_fragments=True)
    head = _look_ahead(rest)
    is_short = sum(len(chunk.data) for chunk in head) < LOOK_AHEAD_BYTES
    chunks = chain(_emptying(head), rest)
    if _is_grouped(job, source, head):
        grouped = _within_memory(job, source, chunks)
        return grouped if is_short else _kept_grouped(job, source, grouped, can_restart)
    if not is_short and has_near_mates(job, source, head):
        # In chunks of the one size, so that the order does not depend on the memory.
        return pair_up(job, source, chunks, can_restart)
    return regroup(job, source, _within_memory(job, source, chunks))


def _kept_grouped(
    job: Job, source: Source, chunks: Iterable[Chunk], can_restart: bool
) -> Iterator[Chunk]:
    """For a long input whose start is grouped."""
    if can_restart:
        return _watched(job, source, chunks, _refuse)
    if not _is_quick_to_scan(source):
        return _watched(job, source, chunks, lambda count: job.summary.counts.update(parted=count))
    if _is_grouped(job, source, chunks):
        return _reread(job, source)
    return regroup(job, source, _reread(job, source))


def _within_memory(job: Job, source: Source, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """Smaller ones, where a sorter with little memory may come next."""
    for chunk in chunks:
        if job.chunk_bytes < CHUNK_BYTES:
            yield from cut_chunks(source, Stream([chunk.data]), chunk.first, job.chunk_bytes, True)
        else:
            yield chunk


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
    return job.reopened(source).chunks(job.chunk_bytes, whole_fragments=True)


def proves_ungrouped(job: Job, source: Source) -> bool:
    return not _is_grouped(job, source, _reread(job, source))


def _is_grouped(job: Job, source: Source, chunks: Iterable[Chunk]) -> bool:
    repeats: list[int] = []
    for _ in _watched(job, source, chunks, repeats.append):
        pass
    return not repeats


def _watched(
    job: Job, source: Source, chunks: Iterable[Chunk], on_repeats: Callable[[int], None]
) -> Iterator[Chunk]:
    """The chunks; and after the last, how many times a name came back, if any did."""
    hashed = job.pool.map(lambda chunk: (chunk, hash_fragment_names(chunk, source.syntax)), chunks)
    with closing(RepeatFinder(job.temp_dir)) as repeats:
        for chunk, hashes in hashed:
            repeats.add(hashes)
            yield chunk
        if count := repeats.count_repeats():
            on_repeats(count)


def _refuse(repeats: int) -> None:
    raise NotGrouped("the records of a fragment are not all together")
