"""Virtual offsets: a BGZF block's place in the file, times 2^16, plus a place in its data."""

from array import array
from collections import deque
from collections.abc import Iterable, Iterator

from tagfmt.errors import DataError
from tagfmt.io import bgzf
from tagfmt.io.bgzf_blocks import BgzfBlock
from tagfmt.io.files.input import Input
from tagfmt.io.memory.stream import Data
from tagfmt.io.threads import Pool
from tagfmt.records.chunks import Chunk
from tagfmt.records.source import Source

Extent = tuple[int, int]
"""The virtual offsets of some records' start and end."""

END_OF_FILE = 2**64 - 1


class BlockMap:
    """Follows a file as it is read, to tell where each chunk's bytes lie in it."""

    def __init__(self) -> None:
        self._starts: deque[tuple[int, int]] = deque()  # in the data, and in the file
        self._end = (0, 0)

    def add(self, block: BgzfBlock) -> None:
        if block.size:
            self._starts.append((self._end[0], block.offset))
            self._end = (self._end[0] + block.size, block.end)

    def chunks(self, source: Source) -> Iterator[tuple[Chunk, bytes]]:
        """Each chunk, with the starts of its blocks as offsets.pxd wants them."""
        for chunk in source.chunks():
            end = source.stream.position
            start = end - len(chunk.data)
            while len(self._starts) > 1 and self._starts[1][0] <= start:
                self._starts.popleft()
            blocks = (each for each in (*self._starts, self._end) if each[0] <= end)
            yield (
                chunk,
                array("q", [n for at, offset in blocks for n in (at - start, offset)]).tobytes(),
            )


def read_extents(file: Input, extents: Iterable[Extent], pool: Pool) -> Iterator[Data]:
    """The data within some extents, once and in file order. What lies near them may come too."""
    for start, end in _joined(extents):
        # Threads pay only where there is more than a batch of blocks to inflate.
        workers = pool if (end - start) >> 16 > 1 << 20 else Pool()
        blocks = _blocks_through(file, start >> 16, end)
        skipped = start & 0xFFFF
        for block, data in bgzf.inflate(blocks, workers):
            stop = end & 0xFFFF if block.offset == end >> 16 else len(data)
            if max(skipped, stop) > len(data):
                raise DataError("an offset lies outside its block")
            yield memoryview(data)[skipped:stop]
            skipped = 0


def _joined(extents: Iterable[Extent]) -> list[Extent]:
    joined: list[Extent] = []
    for start, end in sorted(extent for extent in extents if extent[0] < extent[1]):
        if joined and start >> 16 <= joined[-1][1] >> 16:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return joined


def _blocks_through(file: Input, offset: int, end: int) -> Iterator[BgzfBlock]:
    if offset >= (file.size or 0):
        raise DataError("an offset lies past the end of the file")
    for block in bgzf.blocks(_pieces(file, offset), offset):
        yield block
        if block.end << 16 >= end:
            return


def _pieces(file: Input, offset: int) -> Iterator[bytes]:
    size = 1 << 15
    while piece := file.read_at(offset, size):
        yield piece
        offset, size = offset + len(piece), min(2 * size, 1 << 20)
