"""GAM's entry in the table of formats."""

import re
from collections.abc import Iterator, Sequence

from tagfmt.formats.gaf_gam.settings import graph_to_read_on, segment_finder
from tagfmt.formats.gam.decoder import GamDecoder
from tagfmt.formats.gam.groups import Excerpts, GroupReader
from tagfmt.formats.gam.header import declared_groups, header_of
from tagfmt.formats.gam.syntax import GamSyntax, frame_given_reads
from tagfmt.graph.store import Graph
from tagfmt.io.files.input import Input
from tagfmt.io.memory.stream import Data, Stream
from tagfmt.io.slabs import written_side_by_side
from tagfmt.io.threads import Pool
from tagfmt.records.chunks import Chunk
from tagfmt.records.codec import Decoder
from tagfmt.records.format import Coordinates, FileInfo, Format
from tagfmt.records.header import Header
from tagfmt.records.settings import ReadSettings
from tagfmt.records.syntax import Syntax

_ONE, _SEVERAL = rb"[\x01-\x7f]", rb"[\x80-\xff]{1,9}[\x01-\x7f]"
_NUMBER = rb"(?:%b|%b)" % (_ONE, _SEVERAL)
# Streams of other kinds too, so as to refuse them by name.
_TAG = (
    rb"\x03GAM|\x0bPARAMS_JSON|\x04MGAM|\x05(?:SNARL|LOCUS|TRANS)|\x06PILEUP|[\x04-\x19]vg\.[A-Z]"
)
# Each way for an Alignment to begin has a byte that text would not have there.
_SEQUENCE = rb"\x0a(?:%b[A-Za-z]+[\x12\x1a\x22]|%b[A-Za-z]{64})" % (_ONE, _SEVERAL)
_ALIGNMENT = rb"%b|\x12%b[\x0a\x12]|\x1a%b[!-~]" % (_SEQUENCE, _NUMBER, _ONE)
_START = re.compile(rb"\x00\Z|\x00{0,32}%b(?:%b|%b(?:%b))" % (_NUMBER, _TAG, _NUMBER, _ALIGNMENT))


class Gam(Format):
    name = "gam"
    is_binary = is_always_bgzf = is_sortable = takes_reads = True
    can_write = False
    is_opaque = True
    coordinates = Coordinates.SEGMENTS

    def has_magic(self, start: bytes) -> bool:
        return bool(_START.match(start))

    def open_binary(self, file: Input) -> tuple[Header, Stream]:
        records = Stream(file.named_errors(_records_of(file.stream, file.pool)))
        return header_of(records), records

    def syntax_of(self, file: FileInfo) -> Syntax:
        return GamSyntax(declared_groups(file.header))

    def given_records(self, lines: Chunk) -> Chunk:
        return frame_given_reads(lines)

    def decoder(self, source: FileInfo, settings: ReadSettings) -> tuple[Decoder, Graph | None]:
        graph = graph_to_read_on(settings, self.title)
        segments, groups = segment_finder(graph, settings), declared_groups(source.header)
        return GamDecoder(segments, groups, settings), graph

    def encode_header(self, header: Header) -> bytes:
        """A group of only its tag, so that even a file with no records is known."""
        return b"\x01\x03GAM"

    def can_take_program(self, header: Header) -> bool:
        return False

    def merged_header(self, files: Sequence[FileInfo], others: Header) -> Header:
        return others


def _records_of(groups: Stream, pool: Pool) -> Iterator[Data]:
    """Messages can only be found one after another, but any worker can move them."""
    sized = ((found, found.size) for found in _messages_in(groups))
    return written_side_by_side(Excerpts.write_records, sized, pool)


def _messages_in(groups: Stream) -> Iterator[Excerpts]:
    reader = GroupReader()
    yield from map(reader.read, groups)
    reader.finish()


GAM = Gam()
