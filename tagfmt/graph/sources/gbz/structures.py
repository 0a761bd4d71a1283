"""Reading the structures of simple-sds, and the string arrays that GBZ builds on them."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from tagfmt.errors import DataError
from tagfmt.graph.sources.gbz.vectors import SparseVector, unpack_letters
from tagfmt.io.files.kept_file import KeptFile
from tagfmt.io.files.text import decode_text
from tagfmt.io.memory.stream import Data
from tagfmt.io.zstd import zstd

_PIECE_ITEMS = 1 << 22  # a multiple of 64, so that each piece starts at a word
_PIECE_BYTES = 1 << 20
# Far more than any graph compresses by, and yet no small file can fill the memory or the disk.
_BEST_RATIO, _SPARE_BYTES = 500, 32 << 20


class Place(NamedTuple):
    """Of some bytes in the file."""

    offset: int
    size: int


class Packed(NamedTuple):
    """A vector of integers."""

    items: int
    width: int
    place: Place


class Sparse(NamedTuple):
    """A sorted vector of integers up to `bound`, in Elias-Fano coding."""

    bound: int
    high: Place
    low: Packed


class Strings(NamedTuple):
    """Where an array of strings is. Each is a stretch of `length` bytes in all."""

    starts: Sparse
    length: int
    alphabet: bytes
    text: Packed | Place
    """Letters of the alphabet, or else zstd."""


def require(condition: object, what: str) -> None:
    if not condition:
        raise DataError(f"it is truncated or corrupt ({what}); fetch or make it again")


class StructureReader:
    """Takes one structure after another. A large one is only found, to be read when wanted."""

    def __init__(self, file: KeptFile) -> None:
        self.file = file
        self.offset = 0

    def skip(self, size: int) -> Place:
        require(size <= self.file.size - self.offset, "a part runs past the end")
        place = Place(self.offset, size)
        self.offset += size + -size % 8
        return place

    def numbers(self, layout: str) -> tuple[int, ...]:
        return struct.unpack(layout, self.read(self.skip(struct.calcsize(layout))))

    def number(self) -> int:
        return self.numbers("<Q")[0]

    def vector(self, item_size: int) -> Place:
        """An optional structure is one of these too, of 8-byte items."""
        return self.skip(item_size * self.number())

    def packed(self) -> Packed:
        items, width, bits = self.numbers("<QQQ")
        place = self.vector(8)
        require(1 <= width <= 64 and items * width == bits <= 8 * place.size, "a vector's size")
        return Packed(items, width, place)

    def sparse(self) -> Sparse:
        bound, ones, _ = self.numbers("<QQQ")
        high = self.vector(8)
        for _ in range(3):  # the writer's own aids to searching
            self.vector(8)
        low = self.packed()
        require(low.items == ones and bound < 1 << 62, "an index's size")
        return Sparse(bound, high, low)

    def strings(self, is_compressed: bool = False) -> Strings:
        starts = self.sparse()
        if is_compressed:
            return Strings(starts, self.number(), b"", self.vector(1))
        alphabet, text = self.vector(1), self.packed()
        require(alphabet.size <= 256, "an alphabet's size")
        return Strings(starts, text.items, self.read(alphabet), text)

    def read(self, place: Place) -> bytes:
        data = self.file.read(*place)
        require(len(data) == place.size, "a part runs past the end")
        return data

    def read_sparse(self, sparse: Sparse) -> SparseVector:
        low = sparse.low
        return SparseVector(self.read(sparse.high), self.read(low.place), low.width, low.items)

    def read_starts(self, strings: Strings) -> memoryview:
        """As 64-bit numbers, with the end of the last string."""
        return self.read_sparse(strings.starts).values(strings.length)

    def text_pieces(self, strings: Strings) -> Iterator[tuple[Data, int]]:
        """The strings' bytes in pieces, each with how far into the file it has come."""
        if isinstance(strings.text, Place):
            yield from self.decompressed(strings.text, strings.length)
            return
        items, width, place = strings.text
        for first in range(0, items, _PIECE_ITEMS):
            count, offset = min(_PIECE_ITEMS, items - first), place.offset + first * width // 8
            words = self.read(Place(offset, -(-count * width // 64) * 8))
            yield unpack_letters(words, width, count, strings.alphabet), offset + len(words)

    def read_strings(self, strings: Strings) -> list[str]:
        text = b"".join(piece for piece, _ in self.text_pieces(strings))
        starts = self.read_starts(strings).cast("q")
        return [decode_text(text[start:end]) for start, end in pairwise(starts)]

    def tags(self) -> dict[str, str]:
        texts = self.read_strings(self.strings())
        return {key.lower(): value for key, value in zip(texts[::2], texts[1::2], strict=False)}

    def dictionary(self) -> list[str]:
        names = self.read_strings(self.strings())
        self.packed()  # their order
        return names

    def decompressed(self, place: Place, length: int) -> Iterator[tuple[Data, int]]:
        """Like `text_pieces`. The frames do not say how much they hold."""
        require(length <= _BEST_RATIO * place.size + _SPARE_BYTES, "a part claims a huge size")
        offset, end, frame = place.offset, place.offset + place.size, zstd.ZstdDecompressor()
        while not frame.eof and (place.size or length):
            data = self.read(Place(offset, min(end - offset, _PIECE_BYTES) * frame.needs_input))
            require(data or not frame.needs_input, "a compressed part ends early")
            try:
                piece = frame.decompress(data, 4 * _PIECE_BYTES)
            except zstd.ZstdError as error:
                require(False, str(error))
            offset, length = offset + len(data), length - len(piece)
            require(length >= 0, "a compressed part is longer than it says")
            yield piece, offset
        require(length == 0, "a compressed part is shorter than it says")
