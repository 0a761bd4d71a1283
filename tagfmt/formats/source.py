"""A file of alignments, read as a header and chunks of whole records."""

from collections.abc import Iterator
from functools import cached_property

from tagfmt.errors import DataError, blaming
from tagfmt.formats.bam import Bam
from tagfmt.formats.header import (
    Header,
    Reference,
    encode_text,
    graph_digest,
    is_kind,
    references,
)
from tagfmt.formats.linear import LinearFormat
from tagfmt.formats.records import (
    FRAGMENT_LIMIT,
    RECORD_LIMIT,
    Chunk,
    check_bam_size,
    measure_records,
)
from tagfmt.formats.sam import Sam
from tagfmt.formats.sniff import sniff
from tagfmt.io.input import FileName, Input, Progress
from tagfmt.io.pool import Pool

CHUNK_BYTES = 1 << 20
LINEAR_FORMATS = ("sam", "bam")


class Origin:
    """What a worker must know of the file that its chunk is from."""

    def __init__(self, name: str, format_name: str, header: Header) -> None:
        self.name = name
        self.format = format_name
        self.header = header
        with blaming(name):
            self.references: list[Reference] = references(header)

    @cached_property
    def linear(self) -> LinearFormat | None:
        return self.linear_format() if self.format in LINEAR_FORMATS else None

    def linear_format(self, exact_floats: bool = False) -> LinearFormat:
        names = [contig.name for contig in self.references]
        return Bam(names, exact_floats) if self.format == "bam" else Sam(names)

    @cached_property
    def synthesis_groups(self) -> bytes:
        """The read groups whose Ultima fields stay as sequenced, as a Context wants them."""
        groups = self.header.records("RG")
        names = [group.get("ID", "") for group in groups if group.get("tp") == "synthesis"]
        if names and len(names) == len(groups):
            names.append("")
        return encode_text("".join(f"{name}\t" for name in names))

    def locate(self, error: DataError, number: int) -> DataError:
        error.file = self.name
        error.place = f"{'record' if self.format == 'bam' else 'line'} {number}"
        return error

    def check_late_header(self, line: str, number: int) -> None:
        late = Header((line,))
        if is_kind(line, "HD"):
            agrees = graph_digest(late) in (None, graph_digest(self.header))
        else:
            agrees = line in self._header_lines
        if not agrees:
            problem = "this line contradicts the file's header; use merge to join files"
            raise self.locate(DataError(problem), number)

    @cached_property
    def _header_lines(self) -> frozenset[str]:
        return frozenset(self.header.lines)


class Source(Origin):
    def __init__(self, path: FileName, pool: Pool, progress: Progress | None = None) -> None:
        self.input = Input(path, pool, progress)
        try:
            with blaming(self.input.name):
                format_name, header, self._stream, self._number = sniff(self.input)
            super().__init__(self.input.name, format_name, header)
        except BaseException:
            self.input.close()
            raise

    def __enter__(self) -> "Source":
        return self

    def __exit__(self, *exception: object) -> None:
        self.input.close()

    def chunks(self, size: int = CHUNK_BYTES, whole_fragments: bool = False) -> Iterator[Chunk]:
        """Chunks of about `size` bytes, or as much more as one record or fragment takes."""
        wanted = size
        while data := self._stream.read(wanted):
            at_end = len(data) < wanted
            end, count = measure_records(data, self.format, whole_fragments and not at_end)
            if at_end and self.format != "bam":
                end = len(data)
            view = memoryview(data)
            self._stream.unread(view[end:])
            if end:
                yield Chunk(view[:end], self._number)
            else:
                self._check_unfinished(data, at_end)
            self._number += count
            wanted = size if end else min(2 * wanted, FRAGMENT_LIMIT)

    def _check_unfinished(self, data: bytes, at_end: bool) -> None:
        """Refuse to read further for a record or fragment that cannot or should not end."""
        try:
            if self.format == "bam":
                check_bam_size(data)
            elif len(data) - data.rfind(b"\n") > RECORD_LIMIT:
                raise DataError(f"a line is longer than the limit of {RECORD_LIMIT >> 20} MB")
            if at_end:
                raise DataError("the file is truncated within this record; fetch or make it again")
            if len(data) >= FRAGMENT_LIMIT:
                raise DataError(
                    f"the records of this name take more than the limit of {FRAGMENT_LIMIT >> 20} "
                    "MB; give each fragment a name of its own"
                )
        except DataError as error:
            raise self.locate(error, self._number) from None
