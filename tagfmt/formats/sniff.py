"""Telling a file's format from its content, and reading its header on the way."""

import re
from typing import NamedTuple

from tagfmt.errors import DataError
from tagfmt.formats.bam_header import HEADER_LIMIT, MAGIC, read_bam_header
from tagfmt.formats.header import (
    Header,
    check_sam_header,
    check_tag_version,
    decode_text,
    is_kind,
    version,
)
from tagfmt.formats.records import RECORD_LIMIT
from tagfmt.io.input import Input
from tagfmt.io.stream import Stream

_OPTIONAL_FIELD = re.compile(rb"..:.:")
# A length, an interval, a strand, a path and its length; spaces too, for a better message.
_GAF_START = re.compile(
    rb"[^\t]{1,1000}?\s\d+\s[\d*]+\s[\d*]+\s([-+]\s\S+\s\d+|\*\s\*\s[\d*]+\s[\d*]+)\s"
)
# The same further along, after a name with tabs in it.
_LATE_GAF_COLUMNS = re.compile(rb"\t\d+\t\d+\t\d+\t\+\t[<>]")
_NOT_ALIGNMENTS = {
    re.compile(rb">[^\t]*$"): "FASTA",
    re.compile(rb"H\tVN:Z:|S\t[^\t]+\t[A-Za-z]+(\t..:.:|\s*$)"): "a GFA graph",
    re.compile(rb"SQLite format 3"): "a database",
    re.compile(rb"[A-Za-z]+\s*$"): "FASTQ or plain text",
}
_HEADER_WITH_SPACES = re.compile(r"@(HD|SQ|RG|PG) +[A-Z][A-Z0-9]:")


class Sniffed(NamedTuple):
    format: str
    header: Header
    records: Stream
    first_number: int
    """Of the first record's line; in BAM, records are counted instead."""


def is_cram(file: Input) -> bool:
    return bool(re.match(rb"CRAM[\1-\4]", file.stream.peek(5)))


def sniff(file: Input) -> Sniffed:
    if file.stream.peek(len(MAGIC)) == MAGIC:
        return Sniffed("bam", read_bam_header(file.stream), file.stream, 1)
    stream = file.text()
    header, first_record, line_number = _read_text_header(stream)
    stream.unread(first_record)
    format_name = _format_of_line(first_record, header)
    if format_name == "tag":
        check_tag_version(header)
    elif format_name == "gaf":
        kept = (line for line in header.lines if is_kind(line, "HD", "RG", "PG", "CO"))
        header = Header(tuple(kept))
    elif format_name == "sam":
        header = Header(tuple(f"@CO\t{each}" if each[0] == "#" else each for each in header.lines))
        check_sam_header(header)
    return Sniffed(format_name, header, stream, line_number)


def _read_text_header(stream: Stream) -> tuple[Header, bytes, int]:
    lines: list[str] = []
    room, number = HEADER_LIMIT, 1
    while (line := stream.read_line(RECORD_LIMIT)) and not _is_record(line):
        room -= len(line) + 64  # a line costs about that much more as a Python string
        if room < 0 or len(line) == RECORD_LIMIT:
            raise DataError(f"the header is larger than the limit of {HEADER_LIMIT >> 20} MB")
        if text := decode_text(line).rstrip("\r\n" if line.startswith(b"@CO\t") else "\r\n\t "):
            lines.append(_checked(text, number))
        number += 1
    return Header(tuple(lines)), line, number


def _checked(line: str, number: int) -> str:
    if _HEADER_WITH_SPACES.match(line):
        raise DataError(
            "the header's fields are separated by spaces; they must be separated by tabs",
            place=f"line {number}",
        )
    return line


def _is_record(line: bytes) -> bool:
    if not line.startswith((b"#", b"@")):
        return not line.isspace()
    # A read's name may start with # in SAM, and with either in GAF.
    columns = line.split(b"\t", 11)
    if len(columns) < 11 or not columns[1].isdigit():
        return False
    return bool(_GAF_START.match(line)) or (line.startswith(b"#") and columns[3].isdigit())


def _format_of_line(line: bytes, header: Header) -> str:
    if not line:
        return _format_of_header(header)
    for pattern, kind in _NOT_ALIGNMENTS.items():
        if pattern.match(line):
            raise DataError(f"this looks like {kind}, not alignments")
    if b"\0" in line[:1000]:
        raise DataError("this is binary data of an unknown kind, not alignments")
    columns = line.rstrip().split(b"\t", 12)
    if version(header).startswith("tag-"):
        return "tag"
    if _GAF_START.match(line) or _LATE_GAF_COLUMNS.search(line):
        return "gaf"
    if len(columns) >= 11 and not _OPTIONAL_FIELD.match(columns[9]):
        return "tag" if b":" in columns[3] else "sam"
    if len(columns) >= 4:
        return "sam" if columns[3].isdigit() else "tag"
    return _format_of_header(header)


def _format_of_header(header: Header) -> str:
    if version(header).startswith("tag-"):
        return "tag"
    if version(header).startswith("Z:"):  # as vg writes it
        return "gaf"
    return "sam" if any(line.startswith("@") for line in header.lines) else "tag"
