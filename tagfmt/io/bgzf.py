"""BGZF: gzip in independent blocks of up to 64 KB, which threads can share and indexes point into.

The loops here run once per block; libdeflate does the work and releases the GIL for it.
"""

import struct
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import deflate

from tagfmt.errors import DataError
from tagfmt.io.memory.stream import Data
from tagfmt.io.threads import Pool

DEFAULT_LEVEL = 5
EOF_MARKER = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")

_MAX_BLOCK = 1 << 16
_MAX_INPUT = 0xFF00  # leaves room for data that deflate makes larger
_BATCH_BYTES = 1 << 20
_PREFIX = EOF_MARKER[:16]
_GZIP_HEADER = 12
_USUAL_HEADER = struct.Struct("<4s6xH4sH")  # with the size as its first extra field
_FOOTER = struct.Struct("<II")
_REMEDY = "fetch or make the file again"


class BgzfBlock(NamedTuple):
    """A block as it is in the file, still compressed."""

    offset: int
    end: int
    deflated: memoryview
    crc: int
    size: int

    def inflate(self) -> bytearray:
        try:
            # A size of 0 would tell the library that there is nothing to check.
            data = deflate.deflate_decompress(self.deflated, max(self.size, 1))
        except deflate.DeflateError:
            raise _corrupt(self.offset, "does not decompress") from None
        if len(data) != self.size or deflate.crc32(data) != self.crc:
            raise _corrupt(self.offset, "fails its CRC check")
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


def block_size(start: bytes) -> int | None:
    """The size that a block's first bytes declare, or None if they are not BGZF."""
    if not start.startswith(_PREFIX[:4]):
        return None
    extra = start[_GZIP_HEADER : _header_size(start)]
    while len(extra) >= 6:
        if extra.startswith(b"BC\x02\x00"):
            return int.from_bytes(extra[4:6], "little") + 1
        extra = extra[4 + int.from_bytes(extra[2:4], "little") :]
    return None


def _header_size(start: bytes) -> int:
    return _GZIP_HEADER + int.from_bytes(start[10:12], "little")


def blocks(pieces: Iterable[Data], offset: int = 0) -> Iterator[BgzfBlock]:
    """The blocks in a file's bytes from `offset` on."""
    rest = memoryview(b"")
    ended = False
    for piece in pieces:
        rest = memoryview(b"".join((rest, piece)) if rest else piece)
        while block := _first_block(rest, offset):
            rest, offset, ended = rest[block.end - offset :], block.end, block.size == 0
            yield block
    if rest:
        raise DataError(f"the file is truncated within the block at byte {offset}; {_REMEDY}")
    if not ended:
        raise DataError(f"the file is truncated: it has no end-of-file marker; {_REMEDY}")


def _first_block(data: memoryview, offset: int) -> BgzfBlock | None:
    """None if the block is not all there yet."""
    if len(data) < _USUAL_HEADER.size:
        return None
    magic, extra, field, size = _USUAL_HEADER.unpack_from(data)
    header, size = _GZIP_HEADER + extra, size + 1
    if magic != _PREFIX[:4] or field != _PREFIX[12:]:
        if magic == _PREFIX[:4] and len(data) < header:
            return None
        size = block_size(bytes(data[:header])) or 0
    if size < header + _FOOTER.size:
        raise _corrupt(offset, "is not a BGZF block")
    if len(data) < size:
        return None
    crc, inflated_size = _FOOTER.unpack_from(data, size - _FOOTER.size)
    if inflated_size > _MAX_BLOCK:
        raise _corrupt(offset, "claims more than 64 KB")
    return BgzfBlock(offset, offset + size, data[header : size - _FOOTER.size], crc, inflated_size)


def inflate(source: Iterable[BgzfBlock], pool: Pool) -> Iterator[tuple[BgzfBlock, bytearray]]:
    """Each block with its data, in order."""
    for batch in pool.map(
        lambda batch: [(each, each.inflate()) for each in batch], _batches(source)
    ):
        yield from batch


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


def _corrupt(offset: int, fault: str) -> DataError:
    return DataError(f"the file is corrupt: the block at byte {offset} {fault}; {_REMEDY}")
