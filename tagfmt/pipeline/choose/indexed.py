"""Finding a file's index, and reading the records that may lie in some intervals."""

import contextlib
import os
from collections.abc import Iterator, Sequence

from tagfmt.errors import DataError
from tagfmt.io.memory.stream import Data, Stream
from tagfmt.io.threads import Pool
from tagfmt.pipeline.job import Job
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.offsets import read_extents
from tagfmt.records.regions import Interval
from tagfmt.records.source import Source, cut_chunks


def find_index(source: Source) -> str | None:
    """The newest index beside a file: reads.bam.bai, say, or reads.bai."""
    if not (source.format.index and source.input.is_bgzf) or source.input.size is None:
        return None
    stems = (source.input.path, os.path.splitext(source.input.path)[0])
    names = (stem + suffix for stem in stems for suffix in source.format.index.suffixes)
    return max(filter(os.path.isfile, names), key=os.path.getmtime, default=None)


class IndexedFile(FileInfo):
    """Takes a source none of whose records have been read."""

    def __init__(self, source: Source, index_path: str) -> None:
        super().__init__(source.name, source.format, source.header)
        self.syntax = source.syntax
        self._file = source.input
        self._index_path = index_path
        self._first_record = source.stream.position
        assert source.format.index
        with self._blaming_index():
            self._index = source.format.index.open(index_path, source, source.input)

    def chunks(self, intervals: Sequence[Interval], job: Job, whole_runs: bool) -> Iterator[Chunk]:
        stream = Stream(self._pieces(intervals, job.pool))
        return cut_chunks(self, stream, 1, job.chunk_bytes, whole_runs)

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
