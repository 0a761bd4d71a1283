"""BGZF: gzip in independent blocks of up to 64 KB, which threads can share and indexes point into.

The loops here run once per block; libdeflate does the work and releases the GIL for it.
"""

import struct
from collections.abc import Iterable, Iterator

import deflate

from tagfmt.errors import DataError
from tagfmt.io.bgzf_blocks import BGZF_REMEDY, BgzfBlock, corrupt_block, first_block
from tagfmt.io.memory.stream import Data
from tagfmt.io.memory.views import fill_room
from tagfmt.io.slabs import written_side_by_side
from tagfmt.io.threads import Pool

DEFAULT_LEVEL = 5
EOF_MARKER = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")

_MAX_INPUT = 0xFF00  # leaves room for data that deflate makes larger
_BATCH_BYTES = 1 << 20
_PREFIX = EOF_MARKER[:16]
_FOOTER = struct.Struct("<II")


def inflate_block(block: BgzfBlock) -> bytearray:
    try:
        # A size of 0 would tell the library that there is nothing to check.
        data = deflate.deflate_decompress(block.deflated, max(block.size, 1))
    except deflate.DeflateError:
        raise corrupt_block(block.offset, "does not decompress") from None
    if len(data) != block.size or deflate.crc32(data) != block.crc:
        raise corrupt_block(block.offset, "fails its CRC check")
    return data


def compress(data: Data, level: int) -> bytes:
    """`data` as blocks of equal size, without the end-of-file marker."""
    view = memoryview(data)
    if not view:
        return b""
    count = -(-len(view) // _MAX_INPUT)
    step = -(-len(view) // count)
    parts: list[Data] = []
    for start in range(0, len(view), step):
        parts += _block_parts(view[start : start + step], level)
    return b"".join(parts)


def _block_parts(data: memoryview, level: int) -> list[Data]:
    body: list[Data]
    if level:
        body = [deflate.deflate_compress(data, level)]
    else:
        body = [struct.pack("<BHH", 1, len(data), len(data) ^ 0xFFFF), data]
    size = len(_PREFIX) + 2 + sum(map(len, body)) + _FOOTER.size
    footer = _FOOTER.pack(deflate.crc32(data), len(data))
    return [_PREFIX, struct.pack("<H", size - 1), *body, footer]


def blocks(pieces: Iterable[Data], offset: int = 0) -> Iterator[BgzfBlock]:
    """The blocks in a file's bytes from `offset` on."""
    rest = memoryview(b"")
    ended = False
    for piece in pieces:
        rest = memoryview(b"".join((rest, piece)) if rest else piece)
        first = offset
        while block := first_block(rest, offset - first, offset):
            offset, ended = block.end, block.size == 0
            yield block
        rest = rest[offset - first :]
    if rest:
        raise DataError(f"the file is truncated within the block at byte {offset}; {BGZF_REMEDY}")
    if not ended:
        raise DataError(f"the file is truncated: it has no end-of-file marker; {BGZF_REMEDY}")


def inflate(source: Iterable[BgzfBlock], pool: Pool) -> Iterator[tuple[BgzfBlock, bytearray]]:
    """Each block with its data, in order."""
    for batch in pool.map(
        lambda batch: [(each, inflate_block(each)) for each in batch], _batches(source)
    ):
        yield from batch


def inflated_pieces(source: Iterable[BgzfBlock], pool: Pool) -> Iterator[memoryview]:
    """The blocks' data, in pieces that a Stream can view across."""
    sized = ((batch, sum(each.size for each in batch)) for batch in _batches(source))
    return written_side_by_side(_inflate_into, sized, pool)


def _inflate_into(batch: list[BgzfBlock], room: memoryview) -> None:
    for block in batch:
        room = fill_room(room, inflate_block(block))


def _batches(source: Iterable[BgzfBlock]) -> Iterator[list[BgzfBlock]]:
    """A task of one block would spend longer passing the GIL around than inflating.

    Batches start small, for the sake of those who want only a header.
    """
    batch: list[BgzfBlock] = []
    size, wanted = 0, 1
    try:
        for block in source:
            batch.append(block)
            size += max(block.size, len(block.deflated), 1024)
            if size >= wanted:
                yield batch
                batch, size, wanted = [], 0, min(2 * size, _BATCH_BYTES)
    except DataError:
        yield batch  # as the blocks before a fault are sound
        raise
    yield batch
