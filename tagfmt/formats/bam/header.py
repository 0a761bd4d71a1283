"""The start of a BAM file: header text, then the contigs that records refer to by number."""

import struct

from tagfmt.errors import DataError
from tagfmt.io.files.text import decode_text, encode_text
from tagfmt.io.memory.stream import Stream
from tagfmt.records.header import HEADER_LIMIT, Header, Reference, is_kind, lines_except, references

BAM_MAGIC = b"BAM\x01"


def read_bam_header(stream: Stream) -> Header:
    reader = _Reader(stream)
    reader.take(len(BAM_MAGIC))
    text = decode_text(reader.take(reader.number()).partition(b"\0")[0])
    header = Header(tuple(line for line in text.replace("\r\n", "\n").split("\n") if line))
    if any(not line.startswith("@") for line in header.lines):
        raise DataError("a line of the header does not start with @; the file is corrupt")
    listed = [(reader.name(), reader.number()) for _ in range(reader.count())]
    return _with_contigs(header, listed)


def _with_contigs(header: Header, listed: list[tuple[str, int]]) -> Header:
    """The binary list is what records are numbered by, so the text yields to it."""
    described = references(header)
    if [(contig.name, contig.length) for contig in described] == listed:
        return header
    fields = {contig.name: contig.fields for contig in described}
    contigs = (Reference(name, length, fields.get(name, {})).line() for name, length in listed)
    first = (line for line in header.lines if is_kind(line, "HD"))
    return Header((*first, *contigs, *lines_except(header, "HD", "SQ")))


def encode_bam_header(header: Header) -> bytes:
    text, contigs = encode_text(str(header)), references(header)
    parts = [BAM_MAGIC, _sized(text), struct.pack("<I", len(contigs))]
    for contig in contigs:
        parts += [_sized(encode_text(contig.name) + b"\0"), struct.pack("<I", contig.length)]
    return b"".join(parts)


def _sized(data: bytes) -> bytes:
    return struct.pack("<I", len(data)) + data


class _Reader:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._room = HEADER_LIMIT

    def take(self, size: int) -> bytes:
        self._check_room(size)
        self._room -= size
        data = self._stream.read(size)
        if len(data) < size:
            raise DataError("the file is truncated within its header; fetch or make it again")
        return data

    def number(self) -> int:
        return int.from_bytes(self.take(4), "little")

    def count(self) -> int:
        count = self.number()
        self._check_room(32 * count)  # about what a contig takes as text
        return count

    def name(self) -> str:
        return decode_text(self.take(self.number()).partition(b"\0")[0])

    def _check_room(self, size: int) -> None:
        if size > self._room:
            raise DataError(
                f"the header claims more than the limit of {HEADER_LIMIT >> 20} MB; "
                "the file is probably corrupt"
            )
