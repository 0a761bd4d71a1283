"""Cutting text that has no header into chunks of whole lines."""

from collections.abc import Iterator

from tagfmt.errors import DataError
from tagfmt.io.files.line_reader import count_lines
from tagfmt.io.memory.stream import Stream

_LINE_LIMIT = 512 << 20


def line_chunks(stream: Stream, size: int = 1 << 20) -> Iterator[tuple[bytes, int]]:
    """Each chunk, and the number of its first line."""
    number = 1
    while lines := stream.read(size):
        rest_of_line = stream.read_line(_LINE_LIMIT)
        if len(rest_of_line) == _LINE_LIMIT:
            raise DataError(f"a line is longer than the limit of {_LINE_LIMIT >> 20} MB")
        lines += rest_of_line
        yield lines, number
        number += count_lines(lines)
