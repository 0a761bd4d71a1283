"""Runs of blocks on disk, compressed so that a large sort does not wait on the disk."""

import struct
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from typing import TypeVar

from tagfmt.io.files.input import FileName
from tagfmt.io.files.spill import SpillFile
from tagfmt.io.memory.stream import Data
from tagfmt.io.threads import Pool

Item = TypeVar("Item")
Packed = list[bytes]

# Huffman coding alone halves bases and qualities, at twice the speed of any level that seeks
# matches. The fast levels turn it off, and the parameter that turns it on has no name in Python.
_LEVEL_PARAMETER, _CODE_LITERALS_PARAMETER = 100, 1002
_SETTINGS = {_LEVEL_PARAMETER: -1000, _CODE_LITERALS_PARAMETER: 1}


def pack_parts(*parts: Data) -> Packed:
    from tagfmt.io.zstd import zstd  # which most jobs have no need to load

    return [zstd.compress(part, options=_SETTINGS) for part in parts]


class RunFile:
    """All runs share one file, so their number is not limited by that of open files."""

    def __init__(self, directory: FileName | None, parts: int) -> None:
        self._file = SpillFile(directory)
        self._part_sizes = struct.Struct(f"<{parts}Q")
        self._extents: list[range] = []

    def __len__(self) -> int:
        return len(self._extents)

    def add(self, run: Iterable[Packed]) -> None:
        start = self._file.size
        for parts in run:
            self.append(parts)
        self._extents.append(range(start, self._file.size))

    def append(self, parts: Packed) -> None:
        for part in (self._part_sizes.pack(*map(len, parts)), *parts):
            self._file.append(part)

    def appended(self, pool: Pool) -> Iterator[tuple[bytes, ...]]:
        """All the file's blocks, for one who has no runs."""
        return self._read(range(self._file.size), pool, lambda *parts: parts, pool.depth)

    def runs(self, pool: Pool, rebuild: Callable[..., Item], depth: int) -> list[Iterator[Item]]:
        """Workers read each run's next blocks before they are wanted."""
        return [self._read(each, pool, rebuild, depth) for each in self._extents]

    def _read(
        self, extent: range, pool: Pool, rebuild: Callable[..., Item], depth: int
    ) -> Iterator[Item]:
        from tagfmt.io.zstd import zstd

        def read(places: list[tuple[int, int]]) -> Item:
            return rebuild(*(zstd.decompress(self._file.read(*place)) for place in places))

        return pool.map(read, self._places(extent), depth)

    def close(self) -> None:
        self._file.close()

    def _places(self, extent: range) -> Iterator[list[tuple[int, int]]]:
        offset = extent.start
        while offset < extent.stop:
            sizes = self._part_sizes.unpack(self._file.read(offset, self._part_sizes.size))
            *starts, offset = accumulate(sizes, initial=offset + self._part_sizes.size)
            yield list(zip(starts, sizes, strict=True))
