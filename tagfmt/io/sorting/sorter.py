"""The external merge sort behind position order, read order and the regrouping of fragments."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from typing import NamedTuple, TypeVar

from tagfmt.io.files.input import FileName
from tagfmt.io.memory.buffer import return_free_memory
from tagfmt.io.notices import advance
from tagfmt.io.sorting.blocks import Block, Slice, batches, merge
from tagfmt.io.sorting.ordering import Ties
from tagfmt.io.sorting.run_file import Packed, RunFile, pack_parts
from tagfmt.io.threads import Pool

Outcome = TypeVar("Outcome")
Run = Block | Iterable[Block]

_SMALLEST_FAN_IN = 8
_WORTH_RETURNING = 16 << 20


class _PackedBlock(NamedTuple):
    size: int
    parts: Packed


def block_bytes(memory: int) -> int:
    """How much to put in a block, so that many of them fit in `memory`."""
    return max(256, min(1 << 20, memory // 128))


class Sorter:
    """Takes sorted blocks and gives back all their records in order, within `memory` bytes."""

    def __init__(
        self, ties: Ties, are_lines: bool, pool: Pool, memory: int, directory: FileName | None
    ) -> None:
        self._ties = ties
        self._are_lines = are_lines
        self._pool = pool
        self._directory = directory
        self._block_bytes = block_bytes(memory)
        # Planning a batch costs time for every block held, so batches grow with the memory.
        self._batch_bytes = max(self._block_bytes, memory // (64 * max(pool.depth, 4)))
        self._room = memory - 2 * self._batch_bytes * pool.depth
        self._held: list[Block] = []
        self._held_bytes = 0
        self._file: RunFile | None = None
        self._largest_spilled = 1
        self._records = self._bytes = self._done = 0

    def add(self, block: Block) -> None:
        self._held.append(block)
        self._held_bytes += block.size
        self._records += len(block)
        self._bytes += len(block.data)
        if self._held_bytes > self._room:
            self._spill_held()

    def drain(
        self, finish: Callable[[Block], Outcome], phase: str = "Sorting"
    ) -> Iterator[Outcome]:
        """`finish` of each block of the sorted whole. It runs on the worker that made the block."""
        if self._file and self._held_bytes + len(self._file) * self._run_bytes() > self._room:
            self._spill_held()
        while self._file and len(self._file) > self._fan_in():
            self._merge_pass(self._file)
        spilled = self._runs_in(self._file) if self._file else []
        self._done = 0
        return self._in_phase(phase, [*spilled, *self._take_held()], finish)

    def merged(self, runs: Sequence[Run], finish: Callable[[Block], Outcome]) -> Iterator[Outcome]:
        def work(slices: list[Slice]) -> list[Outcome]:
            blocks = merge(slices, self._ties, self._are_lines, self._block_bytes)
            return [finish(block) for block in blocks]

        planned = batches(runs, self._ties, self._batch_bytes)
        return (outcome for outcomes in self._pool.map(work, planned) for outcome in outcomes)

    def __enter__(self) -> "Sorter":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._file is not None:
            self._file.close()

    def _take_held(self) -> list[Block]:
        held, self._held, self._held_bytes = self._held, [], 0
        return held

    def _spill_held(self) -> None:
        if self._held:
            is_much = self._held_bytes > _WORTH_RETURNING
            self._spill(self.merged(self._take_held(), _pack))
            if is_much:
                return_free_memory()

    def _spill(self, run: Iterable[_PackedBlock]) -> None:
        if self._file is None:
            self._file = RunFile(self._directory, parts=3)
        self._file.add(map(self._note_size, run))

    def _note_size(self, block: _PackedBlock) -> Packed:
        self._largest_spilled = max(self._largest_spilled, block.size)
        return block.parts

    def _runs_in(self, file: RunFile) -> list[Iterator[Block]]:
        return file.runs(self._pool, Block, depth=2)

    def _merge_pass(self, file: RunFile) -> None:
        """Merge the runs in groups, into a new file."""
        runs, fan_in, self._file = self._runs_in(file), self._fan_in(), None
        self._done = 0
        with closing(file):
            for first in range(0, len(runs), fan_in):
                self._spill(self._in_phase("Merging runs", runs[first : first + fan_in], _pack))

    def _fan_in(self) -> int:
        return max(_SMALLEST_FAN_IN, self._room // self._run_bytes())

    def _run_bytes(self) -> int:
        """A merge holds a block of each run, the one after it, and at times the one before it."""
        return 3 * self._largest_spilled

    def _in_phase(
        self, phase: str, runs: Sequence[Run], finish: Callable[[Block], Outcome]
    ) -> Iterator[Outcome]:
        """`merged`, as part of a pass over all the records that the user is told of."""
        for count, outcome in self.merged(runs, lambda block: (len(block), finish(block))):
            self._done += count
            advance(phase, self._bytes * self._done // self._records, self._bytes)
            yield outcome


def _pack(block: Block) -> _PackedBlock:
    return _PackedBlock(block.size, pack_parts(block.data, block.keys, block.entries))
