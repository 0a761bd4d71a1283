"""The index of a file of lines on a graph. docs/reference/stored.md has its layout.

A line is sorted by its smallest base but may touch any sequence, so the file's order is no guide.
The graph is instead cut into cells, and the index lists for each cell the lines that touch it.
"""

import struct
from bisect import bisect_left
from collections.abc import Iterable, Iterator

import deflate

from tagfmt.errors import DataError
from tagfmt.formats.tgi.cell_finder import GROUP, WINDOW, CellFinder
from tagfmt.io.files.input import Input, mapped
from tagfmt.io.memory.stream import Data
from tagfmt.records.format import FileInfo, Index, IndexFormat, IndexInput
from tagfmt.records.keys import in_order
from tagfmt.records.offsets import Extent
from tagfmt.records.regions import Interval

MAGIC = b"TGI\0"
VERSION = 1

_HEAD = struct.Struct(">4sIQI")  # magic, version, and the indexed file's size and sample CRC
_ENTRY = struct.Struct(">QQQQ")  # sequence, window, start, end
_TAIL = struct.Struct(">QI")  # the entries' size and CRC
_EVERYWHERE = _UNPLACED = 2**64 - 1
_SAMPLES, _SAMPLE_BYTES = 16, 1024
_LARGEST_CHECKED = 32 << 20  # a larger index is not read whole for every query


class CellIndexFormat(IndexFormat):
    suffixes = (".tgi",)

    def encode(self, indexed: IndexInput, csi: bool) -> tuple[str, Iterable[Data]]:
        return ".tgi", encode_cells(indexed)

    def open(self, path: str, source: FileInfo, file: Input) -> Index:
        return CellIndex(mapped(path), file)


def _entries(indexed: IndexInput) -> Iterator[Data]:
    finders = indexed.pool.map(lambda each: CellFinder(indexed.source).find(*each), indexed.chunks)
    with indexed.new_sorter() as sorter:
        for finder in in_order(finders):
            sorter.add(finder.block)
        yield from sorter.drain(lambda block: block.data)


def encode_cells(indexed: IndexInput) -> Iterator[Data]:
    yield _HEAD.pack(MAGIC, VERSION, *_fingerprint(indexed.file))
    size = crc = 0
    for data in _entries(indexed):
        size, crc = size + len(data), deflate.crc32(data, crc)
        yield data
    yield _TAIL.pack(size, crc)


def _fingerprint(file: Input) -> tuple[int, int]:
    """Unlike a time stamp, this survives copying. An edit nearly always changes the size."""
    size, crc = file.size or 0, 0
    for sample in range(_SAMPLES):
        offset = max(size - _SAMPLE_BYTES, 0) * sample // (_SAMPLES - 1)
        crc = deflate.crc32(file.read_at(offset, _SAMPLE_BYTES), crc)
    return size, crc


class CellIndex:
    def __init__(self, data: memoryview, file: Input) -> None:
        size = len(data) - _HEAD.size - _TAIL.size
        if size < 0 or data[: len(MAGIC)] != MAGIC:
            raise DataError("it is not a TAG index")
        _, version, *fingerprint = _HEAD.unpack_from(data)
        if version != VERSION:
            raise DataError(f"it has version {version}, which needs a newer tagfmt")
        if tuple(fingerprint) != _fingerprint(file):
            raise DataError("it was made from another file, or before this one changed")
        self._entries = data[_HEAD.size : -_TAIL.size]
        stored_size, crc = _TAIL.unpack(data[-_TAIL.size :])
        if stored_size != size or (
            size <= _LARGEST_CHECKED and crc != deflate.crc32(self._entries)
        ):
            raise DataError("it is truncated or corrupt")

    def extents(self, intervals: Iterable[Interval]) -> Iterator[Extent]:
        for sequence, first, last in {cells for each in intervals for cells in _cells(each)}:
            numbers = range(len(self._entries) // _ENTRY.size)
            found = bisect_left(numbers, (sequence, first), key=lambda each: self._entry(each)[:2])
            for number in numbers[found:]:
                entry = self._entry(number)
                if entry[:2] > (sequence, last):
                    break
                yield entry[2], entry[3]

    def _entry(self, number: int) -> tuple[int, int, int, int]:
        return _ENTRY.unpack_from(self._entries, number * _ENTRY.size)


def _cells(interval: Interval) -> Iterator[tuple[int, int, int]]:
    """The runs of cells to look in: a sequence, its first window and its last."""
    sequence, start, end = interval
    end = max(end, start + 1)  # what spans a point has the base after it
    if sequence < 0:
        yield _UNPLACED, 0, 0
        return
    if start < WINDOW:
        yield sequence - sequence % GROUP, 0, 0
    if end > WINDOW:
        yield sequence, max(start // WINDOW, 1), (end - 1) // WINDOW
    yield sequence, _EVERYWHERE, _EVERYWHERE
