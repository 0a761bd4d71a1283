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
    synthesis_groups,
)
from tagfmt.formats.linear import LinearFormat
from tagfmt.formats.records import (
    FRAGMENT_LIMIT,
    RECORD_LIMIT,
    Chunk,
    measure_records,
    starts_with_bam_size,
)
from tagfmt.formats.sam import Sam
from tagfmt.formats.sniff import sniff
from tagfmt.io.input import Input
from tagfmt.io.stream import Stream

CHUNK_BYTES = 1 << 20
PLACES_PER_FILE = 1 << 44
LINEAR_FORMATS = ("sam", "bam")


class Origin:
    """What a worker must know of the file that its chunk is from."""

    def __init__(self, name: str, format_name: str, header: Header) -> None:
        self.name = name
        self.format = format_name
        self.header = header
        self.companions: list[str] = []
        """Files whose records are mixed in with this one's, numbered after them."""
        with blaming(name):
            self.references: list[Reference] = references(header)

    def as_format(self, format_name: str) -> "Origin":
        return Origin(self.name, format_name, self.header)

    @cached_property
    def linear(self) -> LinearFormat | None:
        return self.linear_format() if self.format in LINEAR_FORMATS else None

    @cached_property
    def exact_linear(self) -> LinearFormat | None:
        """Like `linear`, but giving floats all the digits that they need to be read back."""
        return self.linear_format(exact_floats=True) if self.format == "bam" else self.linear

    def linear_format(self, exact_floats: bool = False) -> LinearFormat:
        names = [contig.name for contig in self.references]
        return Bam(names, exact_floats) if self.format == "bam" else Sam(names)

    @cached_property
    def synthesis_groups(self) -> bytes:
        """As a Context wants them."""
        return encode_text("".join(f"{name}\t" for name in synthesis_groups(self.header)))

    def locate(self, error: DataError, number: int) -> DataError:
        if file := number // PLACES_PER_FILE:
            error.file, error.place = (
                self.companions[file - 1],
                f"record {number % PLACES_PER_FILE}",
            )
            return error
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
    def __init__(self, file: Input) -> None:
        self.input = file
        with blaming(file.name):
            format_name, header, self.stream, self._first_number = sniff(file)
        super().__init__(file.name, format_name, header)

    def chunks(self, size: int = CHUNK_BYTES, whole_fragments: bool = False) -> Iterator[Chunk]:
        return cut_chunks(self, self.stream, self._first_number, size, whole_fragments)


def cut_chunks(
    origin: Origin, stream: Stream, number: int, size: int, whole_fragments: bool = False
) -> Iterator[Chunk]:
    """Chunks of about `size` bytes, or as much more as one record or fragment takes."""
    wanted = size
    while data := stream.read(wanted):
        at_end = len(data) < wanted
        end, count = measure_records(data, origin.format, whole_fragments and not at_end)
        if at_end and origin.format != "bam":
            end = len(data)
        view = memoryview(data)
        stream.unread(view[end:])
        if end:
            yield Chunk(view[:end], number)
        elif problem := _why_unfinishable(data, origin.format, at_end):
            raise origin.locate(DataError(problem), number)
        number += count
        wanted = size if end else min(2 * wanted, FRAGMENT_LIMIT)


def _why_unfinishable(data: bytes, format_name: str, at_end: bool) -> str | None:
    """The reason, if any, not to read further for the end of a record or fragment."""
    if format_name == "bam" and not starts_with_bam_size(data):
        return (
            f"the record's size is impossible, or past the limit of {RECORD_LIMIT >> 20} MB; "
            "the file is corrupt"
        )
    if format_name != "bam" and len(data) - data.rfind(b"\n") > RECORD_LIMIT:
        return f"a line is longer than the limit of {RECORD_LIMIT >> 20} MB"
    if at_end:
        return "the file is truncated within this record; fetch or make it again"
    if len(data) >= FRAGMENT_LIMIT:
        return (
            f"the records of this name take more than the limit of {FRAGMENT_LIMIT >> 20} MB; "
            "give each fragment a name of its own"
        )
    return None
