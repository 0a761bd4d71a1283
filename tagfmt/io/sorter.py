"""The external merge sort behind position order, read order and the regrouping of fragments."""

import struct
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from tagfmt.io.blocks import Block, Slice, batches, merge
from tagfmt.io.buffer import return_free_memory
from tagfmt.io.input import FileName
from tagfmt.io.ordering import Ties
from tagfmt.io.pool import Pool
from tagfmt.io.spill import SpillFile

Outcome = TypeVar("Outcome")
Run = Block | Iterable[Block]

_PART_SIZES = struct.Struct("<QQQ")
_SMALLEST_FAN_IN = 8
_WORTH_RETURNING = 16 << 20


def block_bytes(memory: int) -> int:
    """How much to put in a block, so that many of them fit in `memory`."""
    return max(256, min(1 << 20, memory // 128))


class Sorter:
    """Takes sorted blocks and gives back all their records in order, within `memory` bytes.

    All runs share one temporary file, so their number is not limited by that of open files.
    """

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
        self._file: SpillFile | None = None
        self._extents: list[range] = []
        self._largest_spilled = 1

    def add(self, block: Block) -> None:
        self._held.append(block)
        self._held_bytes += block.size
        if self._held_bytes > self._room:
            self._spill_held()

    def drain(self, finish: Callable[[Block], Outcome]) -> Iterator[Outcome]:
        """`finish` of each block of the sorted whole. It runs on the worker that made the block."""
        if self._extents and self._held_bytes + self._merge_bytes() > self._room:
            self._spill_held()
        while len(self._extents) > self._fan_in():
            self._merge_pass()
        return self.merged([*self._spilled_runs(), *self._take_held()], finish)

    def merged(self, runs: Sequence[Run], finish: Callable[[Block], Outcome]) -> Iterator[Outcome]:
        def work(slices: list[Slice]) -> list[Outcome]:
            blocks = merge(slices, self._ties, self._are_lines, self._block_bytes)
            return [finish(block) for block in blocks]

        planned = batches(runs, self._ties, self._batch_bytes)
        return (outcome for outcomes in self._pool.map(work, planned) for outcome in outcomes)

    def __enter__(self) -> "Sorter":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._file:
            self._file.close()

    def _take_held(self) -> list[Block]:
        held, self._held, self._held_bytes = self._held, [], 0
        return held

    def _spill_held(self) -> None:
        if self._held:
            is_much = self._held_bytes > _WORTH_RETURNING
            self._spill(self._take_held())
            if is_much:
                return_free_memory()

    def _spill(self, runs: Sequence[Run]) -> None:
        self._file = file = self._file or SpillFile(self._directory)
        start = file.size
        for block in self.merged(runs, lambda block: block):
            parts = (block.entries, block.keys, block.data)
            for part in (_PART_SIZES.pack(*map(len, parts)), *parts):
                file.append(part)
            self._largest_spilled = max(self._largest_spilled, block.size)
        self._extents.append(range(start, file.size))

    def _merge_bytes(self) -> int:
        """A merge holds a block of each run, and at times the one before it."""
        return 2 * self._largest_spilled * len(self._extents)

    def _fan_in(self) -> int:
        return max(_SMALLEST_FAN_IN, self._room // (2 * self._largest_spilled))

    def _spilled_runs(self) -> list[Iterator[Block]]:
        return [_read_run(self._file, extent) for extent in self._extents] if self._file else []

    def _merge_pass(self) -> None:
        """Merge the runs in groups, into a new file."""
        assert self._file
        runs, fan_in, old_file = self._spilled_runs(), self._fan_in(), self._file
        self._file, self._extents = None, []
        try:
            for first in range(0, len(runs), fan_in):
                self._spill(runs[first : first + fan_in])
        finally:
            old_file.close()


def _read_run(file: SpillFile, extent: range) -> Iterator[Block]:
    offset = extent.start
    while offset < extent.stop:
        entry_size, key_size, data_size = _PART_SIZES.unpack(file.read(offset, _PART_SIZES.size))
        offset += _PART_SIZES.size
        parts = memoryview(file.read(offset, entry_size + key_size + data_size))
        offset += len(parts)
        keys_end = entry_size + key_size
        yield Block(parts[keys_end:], parts[entry_size:keys_end], parts[:entry_size])
