"""Finding a file's index, and reading the records that may lie in some intervals."""

import contextlib
import mmap
import os
from collections.abc import Iterator, Sequence

from tagfmt.errors import DataError
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import CHUNK_BYTES, Origin, Source, cut_chunks
from tagfmt.indexes.bam_index import BamIndex
from tagfmt.indexes.offsets import read_extents
from tagfmt.indexes.regions import Interval
from tagfmt.indexes.tag_index import TagIndex
from tagfmt.io.input import Input
from tagfmt.io.pool import Pool
from tagfmt.io.stream import Data, Stream

SUFFIXES = {"tag": (".tgi",), "bam": (".bai", ".csi")}

_LARGEST_BAM_INDEX = 512 << 20


def find_index(source: Source) -> str | None:
    """The newest index beside a file: reads.bam.bai, say, or reads.bai."""
    if source.input.size is None or not source.input.is_bgzf:
        return None
    stems = (source.input.path, os.path.splitext(source.input.path)[0])
    names = (stem + suffix for stem in stems for suffix in SUFFIXES.get(source.format, ()))
    return max(filter(os.path.isfile, names), key=os.path.getmtime, default=None)


class IndexedFile(Origin):
    """Takes a source none of whose records have been read."""

    def __init__(self, source: Source, index_path: str) -> None:
        super().__init__(source.name, source.format, source.header)
        self._file = source.input
        self._index_path = index_path
        self._first_record = source.stream.position
        self._index: BamIndex | TagIndex
        with self._blaming_index():
            if source.format == "bam":
                self._index = BamIndex(_inflated(index_path), source)
            else:
                self._index = TagIndex(_mapped(index_path), source.input)

    def chunks(self, intervals: Sequence[Interval], pool: Pool) -> Iterator[Chunk]:
        return cut_chunks(self, Stream(self._pieces(intervals, pool)), 1, CHUNK_BYTES)

    def locate(self, error: DataError, number: int) -> DataError:
        error.file, error.place = self.name, f"a record found through {self._index_path}"
        return error

    def _pieces(self, intervals: Sequence[Interval], pool: Pool) -> Iterator[Data]:
        with self._blaming_index():
            extents = list(self._index.extents(intervals))
            stream = Stream(read_extents(self._file, extents, pool))
            if any(start == 0 < end for start, end in extents):
                stream.read(self._first_record)  # the header is no record
            yield from stream

    @contextlib.contextmanager
    def _blaming_index(self) -> Iterator[None]:
        try:
            yield
        except DataError as error:
            raise DataError(
                f"this index does not fit {self.name} ({error.problem.partition(';')[0]}); "
                "run tagfmt index to make it again",
                self._index_path,
            ) from None


def _inflated(path: str) -> bytes:
    with Input(path, Pool()) as file:
        data = file.stream.read(_LARGEST_BAM_INDEX)
    if len(data) == _LARGEST_BAM_INDEX:
        raise DataError(f"it is larger than the limit of {_LARGEST_BAM_INDEX >> 20} MB")
    return data


def _mapped(path: str) -> bytes | mmap.mmap:
    with open(path, "rb") as file:
        return (
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if os.path.getsize(path) else b""
        )
