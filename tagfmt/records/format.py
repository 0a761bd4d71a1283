"""What a format must tell the rest of the package, and what it is told in turn."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from enum import Enum, IntEnum, auto
from functools import cached_property
from typing import NamedTuple, Protocol

from tagfmt.errors import DataError, blaming
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.store import Graph
from tagfmt.io.files.file_kind import FileKind
from tagfmt.io.files.input import FileName, Input
from tagfmt.io.files.output import Output
from tagfmt.io.files.text import encode_text
from tagfmt.io.memory.stream import Data, Stream
from tagfmt.io.sorting.sorter import Sorter
from tagfmt.io.threads import Pool
from tagfmt.records.chunks import Chunk
from tagfmt.records.codec import Decoder, Encoder
from tagfmt.records.header import (
    Header,
    Reference,
    graph_digest,
    is_kind,
    references,
    synthesis_groups,
)
from tagfmt.records.settings import Dictionary, Memo, ReadSettings, WriteSettings
from tagfmt.records.syntax import Syntax


class Likeness(IntEnum):
    """How much the start of a text file is like a format's. The likeliest format wins."""

    NONE = 0
    DEFAULT = 1
    SOME = 2
    STRONG = 3
    DECLARED = 4


class Coordinates(Enum):
    """What a name in a path is, where a graph's sequences are segments cut up."""

    NO_NAMES = auto()
    EITHER = auto()
    SEGMENTS = auto()
    """Unless the aligner was given the nodes as a GFA's segments."""


class Format(FileKind):
    """One entry of formats/table.py. It overrides what the format has, and lacks the rest."""

    can_read = True
    can_write = True
    """If not, its records can still be moved as they are: to shards, or to --rejects."""
    is_native = False
    """TAG alone: its lines are the model's alignments, so the API and validate read them as is."""
    is_linear = False
    """Whether records lie on contigs. Such formats can stand for each other without the graph."""
    takes_reads = False
    """Whether it takes --reads."""
    coordinates = Coordinates.NO_NAMES
    has_alignments = True
    is_sortable = False
    """Whether its Syntax has `read_core`, which sort, merge and view all need."""
    is_opaque = False
    """Whether a record tells its place and its flags only once it is decoded."""
    fragment_flags = 0
    """Those that a record does not tell without the others of its fragment."""
    splits_pairs = False
    """Whether it takes -1 and -2."""
    has_optional_header = False
    """Whether it takes --no-header."""
    index: IndexFormat | None = None
    transcoder: Transcoder | None = None

    @property
    def has_flags(self) -> bool:
        """SAM's."""
        return self.is_native or self.is_linear

    @property
    def has_named_paths(self) -> bool:
        """Whether its paths have names, which only the graph can turn into places."""
        return self.coordinates is not Coordinates.NO_NAMES

    @property
    def record_format(self) -> Format:
        """The format that kernels see records in."""
        return self.transcoder.inner if self.transcoder else self

    def has_magic(self, start: bytes) -> bool:
        """For a binary format: whether a file's first bytes, decompressed, are its own."""
        return False

    def open_binary(self, file: Input) -> tuple[Header, Stream]:
        """The header, and the records after it, each of which tells its Syntax its size."""
        raise NotImplementedError

    def likeness(self, header: Header, first_record: bytes) -> Likeness:
        """For a text format. There may be no first record."""
        return Likeness.NONE

    def is_record(self, line: bytes) -> bool:
        """Whether a line that starts with # or @ is a record of this format all the same."""
        return False

    def accept_header(self, header: Header) -> Header:
        """A text file's header as the format keeps it; or DataError."""
        return header

    def syntax(self, contig_names: Sequence[str]) -> Syntax:
        return Syntax()

    def syntax_of(self, file: FileInfo) -> Syntax:
        """To be overridden where it takes more of a header than the contigs."""
        return self.syntax([contig.name for contig in file.references])

    def syntax_on_graph(self, graph: Graph, settings: ReadSettings) -> Syntax | None:
        """Where paths have names: one that tells exactly where they lie, if the format has it."""
        return None

    def given_records(self, lines: Chunk) -> Chunk:
        """The lines made of --reads, in a form that sorts together with the format's records."""
        return lines

    def check_graph(self, source: FileInfo, graph: Graph) -> None:
        """Refuse a graph other than the one that a file's header describes."""

    def decoder(self, source: FileInfo, settings: ReadSettings) -> tuple[Decoder, Graph | None]:
        """The decoder for a file, and the graph that its alignments are then on."""
        raise NotImplementedError

    def encoding(self, source: FileInfo, graph: Graph | None, settings: WriteSettings) -> Encoding:
        raise NotImplementedError

    def encode_header(self, header: Header) -> bytes:
        return encode_text(str(header))

    def with_order(self, header: Header, order: str | None) -> Header:
        """The header with a claim of an order, or of none."""
        return header

    def can_take_program(self, header: Header) -> bool:
        """Whether a file with this header is still what it was, once a @PG line is added.

        If not, split leaves the line out, and other commands first try `with_order`.
        """
        return True

    def merged_header(self, files: Sequence[FileInfo], others: Header) -> Header:
        """For sortable files on one graph. `others` has their lines but for @HD and @SQ."""
        raise NotImplementedError


RECORDS_PER_FILE = 1 << 44
"""Records of several files are numbered apart by this. keys.pyx does the same in a merge."""


class FileInfo:
    """What a worker must know of the file that its chunk is from."""

    def __init__(self, name: str, format: Format, header: Header) -> None:
        self.name = name
        self.format = format
        self.header = header
        self.companions: list[str] = []
        """Files whose records are mixed in with this one's, numbered after them."""
        with blaming(name):
            self.references: list[Reference] = references(header)

    @cached_property
    def syntax(self) -> Syntax:
        return self.format.syntax_of(self)

    @cached_property
    def listing(self) -> str:
        """Its @SQ lines, under which to keep what would serve any file that has the same."""
        return "\n".join(contig.line() for contig in self.references)

    @cached_property
    def first_records(self) -> Chunk:
        """Some to judge the file by, where they can be had without using them up."""
        return Chunk(b"", 1)

    @cached_property
    def synthesis_groups(self) -> bytes:
        """As a Context wants them."""
        return encode_text("".join(f"{name}\t" for name in synthesis_groups(self.header)))

    def locate(self, error: DataError, number: int) -> DataError:
        if file := number // RECORDS_PER_FILE:
            error.file, error.place = (
                self.companions[file - 1],
                f"record {number % RECORDS_PER_FILE}",
            )
            return error
        error.file = self.name
        error.place = f"{'record' if self.format.is_binary else 'line'} {number}"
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


class Encoding(NamedTuple):
    header: Header | None
    encoder: Encoder
    graph: Graph | None
    """That which the encoder works on: the job's, or one that the input's header implies."""


class IndexFormat:
    """How a format's files are indexed, once they are sorted by position and in BGZF."""

    suffixes: tuple[str, ...]

    def encode(self, indexed: IndexInput, csi: bool) -> tuple[str, Iterable[Data]]:
        """The index's suffix, and its bytes."""
        raise NotImplementedError

    def open(self, path: str, source: FileInfo, file: Input) -> Index:
        """Takes a file that has been read up to its first record."""
        raise NotImplementedError


class IndexInput(NamedTuple):
    source: FileInfo
    file: Input
    chunks: Iterable[tuple[Chunk, bytes]]
    """Each with the starts of its BGZF blocks."""
    pool: Pool
    new_sorter: Callable[[], Sorter]


class Index(Protocol):
    def extents(self, intervals: Iterable[tuple[int, int, int]]) -> Iterator[tuple[int, int]]:
        """The virtual offsets between which the records in some intervals may lie."""


class Transcoder:
    """For a format that another program turns into one of ours, and back."""

    inner: Format

    def start_reading(self, file: Input, context: JobContext) -> None:
        """Make the file's stream give the inner format."""
        raise NotImplementedError

    def check_can_write(self, name: str, header: Header, context: JobContext) -> None:
        """Raise what `start_writing` would. What this prepares serves that, for the same @SQ."""
        raise NotImplementedError

    def start_writing(
        self, output: Output, header: Header, context: JobContext
    ) -> tuple[TranscodedOutput, Header]:
        """Also returns the header that is to be written, to which it may have added."""
        raise NotImplementedError

    def write_index(self, path: str, name: str, open_index: Callable[[str], Output]) -> None:
        """`open_index` is given the suffix."""
        raise NotImplementedError


class TranscodedOutput(Protocol):
    """What is written to it in the inner format reaches the output in the outer."""

    def write(self, data: Data) -> None: ...

    def finish(self) -> None: ...


class JobContext(NamedTuple):
    """What a transcoder may use of its job."""

    stack: ExitStack
    pool: Pool
    graph: Graph | None
    contigs: ContigPatterns | None
    dictionary: Callable[[], Dictionary] | None
    temp_dir: FileName | None
    memo: Memo
