"""BAI and CSI, the indexes of BAM."""

import struct
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from tagfmt.errors import DataError
from tagfmt.formats.bam.bin_builder import BinBuilder, level_start
from tagfmt.io import bgzf
from tagfmt.io.files.input import Input
from tagfmt.io.memory.stream import Data, Stream
from tagfmt.io.threads import Pool
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo, Index, IndexFormat, IndexInput
from tagfmt.records.offsets import END_OF_FILE, Extent, read_extents
from tagfmt.records.regions import Interval

_BAI, _CSI = b"BAI\x01", b"CSI\x01"
_BAI_SHIFT, _BAI_DEPTH = 14, 5
_LARGEST = 512 << 20
_RECORD_START = 36
_UNPLACED = b"\xff\xff\xff\xff"


class BamIndexFormat(IndexFormat):
    suffixes = (".bai", ".csi")

    def encode(self, indexed: IndexInput, csi: bool) -> tuple[str, Iterable[Data]]:
        csi = csi or _needs_csi(indexed.source)
        return ".csi" if csi else ".bai", [_encode(indexed.source, indexed.chunks, csi)]

    def open(self, path: str, source: FileInfo, file: Input) -> Index:
        with Input(path, Pool()) as index:
            data = index.stream.read(_LARGEST)
        if len(data) == _LARGEST:
            raise DataError(f"it is larger than the limit of {_LARGEST >> 20} MB")
        return BamIndex(data, source, file)


def _needs_csi(file_info: FileInfo) -> bool:
    return _depth_for(file_info) > _BAI_DEPTH


def _depth_for(file_info: FileInfo) -> int:
    longest = max((contig.length for contig in file_info.references), default=0)
    return _BAI_DEPTH if longest <= 1 << _BAI_SHIFT + 3 * _BAI_DEPTH else _BAI_DEPTH + 1


def _encode(file_info: FileInfo, chunks: Iterable[tuple[Chunk, bytes]], is_csi: bool) -> bytes:
    builder = BinBuilder(file_info, _depth_for(file_info), is_csi)
    for chunk, block_starts in chunks:
        builder.add(chunk, block_starts)
    body = struct.pack("<I", len(file_info.references)) + builder.finish()
    if not is_csi:
        return _BAI + body
    head = _CSI + struct.pack("<III", _BAI_SHIFT, _depth_for(file_info), 0)
    return bgzf.compress(head + body, bgzf.DEFAULT_LEVEL) + bgzf.EOF_MARKER


class _Bin(NamedTuple):
    earliest: int
    """In CSI, the offset before which no record reaches into the bin."""
    extents: memoryview


class _Contig(NamedTuple):
    bins: dict[int, _Bin]
    windows: memoryview
    """In BAI, that same offset for each of the smallest bins."""
    extent: Extent | None


class BamIndex:
    def __init__(self, data: bytes, source: FileInfo, file: Input) -> None:
        self._rest = memoryview(data)
        magic = self._take(4)
        if magic not in (_BAI, _CSI):
            raise DataError("it is not a BAI or CSI index")
        self._is_csi = magic == _CSI
        self._shift, self._depth = _BAI_SHIFT, _BAI_DEPTH
        if self._is_csi:
            self._shift, self._depth = self._number(), self._number()
            self._take(self._number())
        if self._shift > 32 or self._depth > 10:
            raise DataError("it is corrupt")
        if self._number() != len(source.references):
            raise DataError("it was made from a file with other contigs")
        self._contigs = [self._read_contig() for _ in source.references]
        self._placed_end = _check_ends(file, [each.extent for each in self._contigs if each.extent])

    def extents(self, intervals: Iterable[Interval]) -> Iterator[Extent]:
        for number, start, end in intervals:
            if number < 0:
                yield self._placed_end, END_OF_FILE
                continue
            contig = self._contigs[number]
            earliest = self._earliest(contig, start)
            for found in self._overlapping(contig, start, end):
                pairs = struct.iter_unpack("<QQ", found.extents)
                yield from ((max(first, earliest), last) for first, last in pairs)

    def _overlapping(self, contig: _Contig, start: int, end: int) -> Iterator[_Bin]:
        numbers = sorted(contig.bins)
        for level in range(self._depth + 1):
            shift = self._shift + 3 * (self._depth - level)
            first = level_start(level) + (start >> shift)
            stop = min(level_start(level) + ((end - 1) >> shift) + 1, level_start(level + 1))
            for number in numbers[bisect_left(numbers, first) : bisect_left(numbers, stop)]:
                yield contig.bins[number]

    def _earliest(self, contig: _Contig, start: int) -> int:
        if self._is_csi:
            return max(
                (each.earliest for each in self._overlapping(contig, start, start + 1)), default=0
            )
        window = contig.windows[8 * (start >> self._shift) :][:8] or contig.windows[-8:]
        return int.from_bytes(window, "little")

    def _read_contig(self) -> _Contig:
        bins = {}
        for _ in range(self._number()):
            number = self._number()
            earliest = self._number(8) if self._is_csi else 0
            bins[number] = _Bin(earliest, self._take(16 * self._number()))
        windows = self._take(0 if self._is_csi else 8 * self._number())
        metadata = bins.pop(level_start(self._depth + 1) + 1, None)
        described = (
            [metadata.extents[:16]] if metadata else [each.extents for each in bins.values()]
        )
        offsets = [
            n for each in described for pair in struct.iter_unpack("<QQ", each) for n in pair
        ]
        return _Contig(bins, windows, (min(offsets), max(offsets)) if bins and offsets else None)

    def _take(self, size: int) -> memoryview:
        if size > len(self._rest):
            raise DataError("it is truncated or corrupt")
        taken, self._rest = self._rest[:size], self._rest[size:]
        return taken

    def _number(self, size: int = 4) -> int:
        return int.from_bytes(self._take(size), "little")


def _check_ends(file: Input, extents: list[Extent]) -> int:
    """These indexes do not say which file they are of, so see that it starts and ends as they do.

    Returns where its unplaced records start; 0 if it has no others.
    """
    first = file.stream.peek(_RECORD_START)
    end = max((end for _, end in extents), default=0)
    following = _record_at(file, end) if extents else first
    if (extents and _record_at(file, min(extents)[0]) != first) or (
        following and following[4:8] != _UNPLACED
    ):
        raise DataError("it was made from another file, or before this one changed")
    return end


def _record_at(file: Input, offset: int) -> bytes:
    if offset == (file.size or 0) << 16:
        return b""
    return Stream(read_extents(file, [(offset, END_OF_FILE)], Pool())).read(_RECORD_START)
