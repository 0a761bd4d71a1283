"""Sorted runs on disk, compressed so that a large sort does not wait on the disk."""

import struct
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from tagfmt.io.blocks import Block
from tagfmt.io.input import FileName
from tagfmt.io.pool import Pool
from tagfmt.io.spill import SpillFile
from tagfmt.io.zstd import zstd

_PART_SIZES = struct.Struct("<QQQ")

# Huffman coding alone halves bases and qualities, at twice the speed of any level that seeks
# matches. The fast levels turn it off, and the parameter that turns it on has no name in Python.
_CODE_LITERALS = 1002
_SETTINGS: dict[int, int] = {zstd.CompressionParameter.compression_level: -1000, _CODE_LITERALS: 1}


class Packed(NamedTuple):
    parts: list[bytes]
    block_size: int


def pack(block: Block) -> Packed:
    parts = (block.data, block.keys, block.entries)
    return Packed([zstd.compress(part, options=_SETTINGS) for part in parts], block.size)


class RunFile:
    """All runs share one file, so their number is not limited by that of open files."""

    def __init__(self, directory: FileName | None) -> None:
        self._file = SpillFile(directory)
        self._extents: list[range] = []
        self.largest_block = 1

    def __len__(self) -> int:
        return len(self._extents)

    def add(self, run: Iterable[Packed]) -> None:
        start = self._file.size
        for parts, block_size in run:
            for part in (_PART_SIZES.pack(*map(len, parts)), *parts):
                self._file.append(part)
            self.largest_block = max(self.largest_block, block_size)
        self._extents.append(range(start, self._file.size))

    def runs(self, pool: Pool) -> list[Iterator[Block]]:
        """Each has its next block read by a worker before it is wanted."""
        return [pool.map(self._block, self._places(each), depth=2) for each in self._extents]

    def close(self) -> None:
        self._file.close()

    def _places(self, extent: range) -> Iterator[list[tuple[int, int]]]:
        offset = extent.start
        while offset < extent.stop:
            sizes = _PART_SIZES.unpack(self._file.read(offset, _PART_SIZES.size))
            *starts, offset = accumulate(sizes, initial=offset + _PART_SIZES.size)
            yield list(zip(starts, sizes, strict=True))

    def _block(self, places: list[tuple[int, int]]) -> Block:
        return Block(*(zstd.decompress(self._file.read(*place)) for place in places))
