"""Telling a file's format from its content, and reading its header on the way."""

import re
from collections.abc import Callable

from tagfmt.errors import DataError, blaming
from tagfmt.formats.table import READABLE
from tagfmt.graph.sources.table import GRAPH_FORMATS
from tagfmt.io.files.input import Input
from tagfmt.io.files.text import decode_text
from tagfmt.io.memory.stream import Stream
from tagfmt.records.chunks import RECORD_LIMIT
from tagfmt.records.format import Format, JobContext
from tagfmt.records.header import HEADER_LIMIT, Header
from tagfmt.records.source import Source

_MAGIC_BYTES = 256
_NOT_ALIGNMENTS = {
    re.compile(rb">[^\t]*$"): "FASTA",
    re.compile(rb"H\tVN:Z:|S\t[^\t]+\t([A-Za-z]+|\*)(\t..:.:|\s*$)"): "a GFA graph",
    re.compile(rb"[A-Za-z]+\s*$"): "FASTQ or plain text",
}
_HEADER_WITH_SPACES = re.compile(r"@(HD|SQ|RG|PG) +[A-Z][A-Z0-9]:")


def binary_format(stream: Stream) -> Format | None:
    start = stream.peek(_MAGIC_BYTES)
    return next((format for format in READABLE if format.has_magic(start)), None)


def open_source(file: Input, context: Callable[[], JobContext] | None = None) -> Source:
    """A `context` is needed for formats that have a transcoder."""
    with blaming(file.name):
        format = binary_format(file.stream)
        if format is None:
            return _open_text(file)
        if format.transcoder:
            if context is None:
                raise DataError(f"this is {format.title}, which cannot be used here")
            format.transcoder.start_reading(file, context())
        return Source(file, format, *format.record_format.open_binary(file), 1)


def _open_text(file: Input) -> Source:
    stream = file.text()
    header, first_record, line_number = _read_text_header(stream)
    stream.unread(first_record)
    _check_is_alignments(first_record)
    format = max(READABLE, key=lambda each: each.likeness(header, first_record))
    return Source(file, format, format.accept_header(header), stream, line_number)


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
    if line.startswith((b"#", b"@")):
        return any(format.is_record(line) for format in READABLE)
    return not line.isspace()


def _check_is_alignments(line: bytes) -> None:
    for graph_format in GRAPH_FORMATS:
        if graph_format.has_magic(line):
            raise DataError(f"this is a graph, not alignments: {graph_format.description}")
    for pattern, kind in _NOT_ALIGNMENTS.items():
        if pattern.match(line):
            raise DataError(f"this looks like {kind}, not alignments")
    if b"\0" in line[:1000]:
        raise DataError("this is binary data of an unknown kind, not alignments")
