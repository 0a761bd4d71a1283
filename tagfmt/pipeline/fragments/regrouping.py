"""Bringing together the records of each fragment, each still knowing its place in the input.

In a file that is sorted by position, nearly every mate is a few hundred bases on. So reads are
paired within each chunk, those left waiting are paired again in batches, and only the far ones go
through the sorter. That takes the flags' word that a fragment is whole, and checks it at the end.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain

from tagfmt.errors import DataError
from tagfmt.io.sorting.blocks import Block
from tagfmt.io.sorting.repeats import RepeatFinder
from tagfmt.io.sorting.run_file import RunFile, pack_parts
from tagfmt.io.sorting.sorter import Sorter
from tagfmt.pipeline.fragments.pairer import Pairer
from tagfmt.pipeline.job import Job
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.keys import Keyer

WAITING_BYTES = 4 << 20
_LEAST_PAIRED_SHARE = 0.25


class NotGrouped(DataError):
    """Chunks that were given as whole fragments have proved not to be."""


def regroup(job: Job, source: FileInfo, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """In order of name."""
    job.sorters_planned.add("regrouping")
    return _by_name(job, source, chunks)


def has_near_mates(job: Job, source: FileInfo, sample: Sequence[Chunk]) -> bool:
    """Whether pairing would pay, and nothing so far says that it would be in vain."""
    paired = 0
    for pairer in _paired_once(job, source, sample):
        if pairer.has_strays:
            return False
        paired += len(pairer.whole.data)
    return paired >= _LEAST_PAIRED_SHARE * sum(len(chunk.data) for chunk in sample)


def pair_up(
    job: Job, source: FileInfo, chunks: Iterable[Chunk], can_restart: bool
) -> Iterator[Chunk]:
    """Near mates in the input's order, and then the rest in order of name.

    If the flags misled, the chunks end in NotGrouped; or for one who cannot restart, they are held
    back until that is known, and then all come in order of name.
    """
    job.sorters_planned.add("regrouping")

    def paired() -> Iterator[Chunk]:
        with _new_sorter(job, source) as far, closing(RepeatFinder(job.temp_dir)) as repeats:
            near = _near_fragments(job, source, chunks, far, repeats)
            if can_restart:
                yield from near
                if repeats.count_repeats():
                    raise NotGrouped("a fragment that looked whole was not", source.name)
            else:
                with closing(RunFile(job.temp_dir, parts=2)) as spool:
                    held = _spooled(job, near, spool)
                    if repeats.count_repeats():
                        _add_by_name(job, source, held, far)
                    else:
                        yield from held
            yield from far.drain(_as_chunk)

    return paired()


def _near_fragments(
    job: Job, source: FileInfo, chunks: Iterable[Chunk], far: Sorter, repeats: RepeatFinder
) -> Iterator[Chunk]:
    def finish(each: Pairer | list[Chunk]) -> tuple[Pairer, Block | None]:
        """Batches take their turn among the chunks, so the order does not depend on threads."""
        if isinstance(each, Pairer):
            return each, None
        pairer = Pairer(_joined(each), source.syntax, is_final=True)
        return pairer, _keyed(source, pairer.rest)

    firsts = _paired_once(job, source, chunks)
    for pairer, unpaired in job.pool.map(finish, _with_those_waiting(firsts)):
        repeats.add(pairer.hashes)
        if unpaired:
            far.add(unpaired)
        if pairer.whole.data:
            yield pairer.whole


def _paired_once(job: Job, source: FileInfo, chunks: Iterable[Chunk]) -> Iterator[Pairer]:
    return job.pool.map(lambda chunk: Pairer(chunk, source.syntax, is_final=False), chunks)


def _with_those_waiting(pairers: Iterable[Pairer]) -> Iterator[Pairer | list[Chunk]]:
    waiting: list[Chunk] = []
    size = 0
    for pairer in pairers:
        yield pairer
        if pairer.rest.data:
            waiting.append(pairer.rest)
            size += len(pairer.rest.data)
        if size >= WAITING_BYTES:
            yield waiting
            waiting, size = [], 0
    yield waiting


def _joined(chunks: Sequence[Chunk]) -> Chunk:
    numbers = b"".join(chunk.numbers or b"" for chunk in chunks)
    return Chunk(b"".join(chunk.data for chunk in chunks), 0, numbers)


def _spooled(job: Job, chunks: Iterable[Chunk], spool: RunFile) -> Iterator[Chunk]:
    """Takes in all of them at once."""
    spool.add(job.pool.map(lambda chunk: pack_parts(chunk.data, chunk.numbers or b""), chunks))
    runs = spool.runs(job.pool, lambda data, numbers: Chunk(data, 0, numbers), job.pool.depth)
    return chain.from_iterable(runs)


def _by_name(job: Job, source: FileInfo, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    with _new_sorter(job, source) as sorter:
        _add_by_name(job, source, chunks, sorter)
        yield from sorter.drain(_as_chunk)


def _new_sorter(job: Job, source: FileInfo) -> Sorter:
    return job.sorter("fragment", are_lines=not source.format.is_binary)


def _add_by_name(job: Job, source: FileInfo, chunks: Iterable[Chunk], sorter: Sorter) -> None:
    for block in job.pool.map(lambda chunk: _keyed(source, chunk), chunks):
        sorter.add(block)


def _keyed(source: FileInfo, chunk: Chunk) -> Block:
    return Keyer(source, "fragment").run(chunk).block


def _as_chunk(block: Block) -> Chunk:
    return Chunk(block.data, 0, block.numbers())
