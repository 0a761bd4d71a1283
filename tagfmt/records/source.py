"""A file of alignments, read as a header and chunks of whole records."""

from collections.abc import Callable, Iterator
from functools import cached_property

from tagfmt.errors import DataError
from tagfmt.io.files.input import Input
from tagfmt.io.files.line_reader import count_lines
from tagfmt.io.memory.stream import FileStream, Stream
from tagfmt.records.chunks import (
    FRAGMENT_LIMIT,
    RECORD_LIMIT,
    Chunk,
    find_cut,
    measure_records,
    starts_with_size,
)
from tagfmt.records.format import FileInfo, Format
from tagfmt.records.header import Header

CHUNK_BYTES = 1 << 20
_FIRST_GLANCE = 1 << 13
_WORTH_A_TASK = 1 << 16
_SAMPLE_BYTES = 1 << 18


class Source(FileInfo):
    def __init__(
        self, file: Input, format: Format, header: Header, records: Stream, first: int
    ) -> None:
        """`first` is the number of the first record's line; binary records are counted instead."""
        super().__init__(file.name, format.record_format, header)
        self.input = file
        self.stored_format = format
        """Differs from `format` where a transcoder stands between."""
        self.stream = records
        self.first_number = first
        self.records_read = 0
        self.is_begun = False
        """Whether its records have been spoken for."""

    @cached_property
    def first_records(self) -> Chunk:
        data = self.stream.peek(_SAMPLE_BYTES)
        is_whole = len(data) < _SAMPLE_BYTES and not self.format.is_binary
        end = len(data) if is_whole else measure_records(data, self.syntax, False)[0]
        return Chunk(memoryview(data)[:end], self.first_number)

    def chunks(self, size: int = CHUNK_BYTES, whole_fragments: bool = False) -> Iterator[Chunk]:
        stream, number = self.stream, self.first_number
        if isinstance(stream, FileStream) and not self.format.is_binary and size >= _WORTH_A_TASK:
            extents = self._extents(stream, size, whole_fragments)
            for data, lines in self.input.pool.map(self._read_lines, extents):
                yield Chunk(data, number)
                number += lines
        with self.input.reporting_damage():
            yield from cut_chunks(self, stream, number, size, whole_fragments, self._note_count)

    def _note_count(self, count: int) -> None:
        self.records_read += count

    def _extents(self, file: FileStream, size: int, whole_fragments: bool) -> Iterator[range]:
        """Where `cut_chunks` would cut, found by glances, so that workers can do the reading."""
        window = _FIRST_GLANCE
        while window < size and file.position + size < file.size:
            start, glanced = file.position, file.position + size - window
            if cut := find_cut(file.read_at(glanced, window), self.syntax, whole_fragments):
                yield file.skip(glanced + cut - start)
            else:
                window *= 2

    def _read_lines(self, extent: range) -> tuple[bytes, int]:
        data = self.input.read_at(extent.start, len(extent))
        return data, count_lines(data)


def cut_chunks(
    file_info: FileInfo,
    stream: Stream,
    number: int,
    size: int,
    whole_fragments: bool = False,
    on_records: Callable[[int], None] = lambda count: None,
) -> Iterator[Chunk]:
    """Chunks of about `size` bytes, or as much more as one record or fragment takes."""
    wanted = size
    while data := stream.view(wanted):
        at_end = len(data) < wanted
        end, count = measure_records(data, file_info.syntax, whole_fragments and not at_end)
        if at_end and not file_info.format.is_binary:
            end = len(data)
        stream.discard(end)
        on_records(count)
        if end:
            yield Chunk(data[:end], number)
        elif problem := _why_unfinishable(data, file_info, at_end):
            raise file_info.locate(DataError(problem), number)
        number += count
        wanted = size if end else min(2 * wanted, FRAGMENT_LIMIT)


def _why_unfinishable(data: memoryview, file_info: FileInfo, at_end: bool) -> str | None:
    """The reason, if any, not to read further for the end of a record or fragment."""
    if file_info.format.is_binary and not starts_with_size(data, file_info.syntax):
        return (
            f"the record's size is impossible, or past the limit of {RECORD_LIMIT >> 20} MB; "
            "the file is corrupt"
        )
    if not file_info.format.is_binary and _last_line_size(data, file_info) >= RECORD_LIMIT:
        return f"a line is longer than the limit of {RECORD_LIMIT >> 20} MB"
    if at_end:
        return "the file is truncated within this record; fetch or make it again"
    if len(data) >= FRAGMENT_LIMIT:
        return (
            f"the records of this name take more than the limit of {FRAGMENT_LIMIT >> 20} MB; "
            "give each fragment a name of its own"
        )
    return None


def _last_line_size(data: memoryview, file_info: FileInfo) -> int:
    return len(data) - measure_records(data, file_info.syntax, False)[0]
