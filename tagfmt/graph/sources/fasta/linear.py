"""A FASTA file beside a graph, which is read through a piece at a time and never held."""

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from tagfmt.errors import DataError, blaming
from tagfmt.graph.sources.fasta.loader import record_names
from tagfmt.graph.sources.fasta.parser import bases_in
from tagfmt.io.files.input import Input
from tagfmt.io.memory.stream import Data, Stream
from tagfmt.io.threads import Pool

_PIECE_BYTES = 1 << 20


class Piece(NamedTuple):
    record: int
    start: int
    bases: Data


class LinearFasta:
    def __init__(self, path: str, pool: Pool) -> None:
        self.path, self._pool = path, pool

    @cached_property
    def lengths(self) -> dict[str, int]:
        titles: list[bytes] = []
        ends = {each.record: each.start + len(each.bases) for each in self._read(titles)}
        with blaming(self.path):
            names = record_names(titles)
        return {name: ends.get(number, 0) for number, name in enumerate(names)}

    def pieces(self) -> Iterator[Piece]:
        return self._read([])

    def records(self) -> Iterator[tuple[int, Iterator[Data]]]:
        for record, own in groupby(self.pieces(), lambda piece: piece.record):
            yield record, (piece.bases for piece in own)

    def _read(self, titles: list[bytes]) -> Iterator[Piece]:
        with Input(self.path, self._pool) as file, blaming(self.path):
            last, start = -1, 0
            for record, bases in self._pool.map(_stripped, _stretches(file.text(), titles)):
                start = start if record == last else 0
                yield Piece(record, start, bases)
                last, start = record, start + len(bases)


def _stretches(text: Stream, titles: list[bytes]) -> Iterator[tuple[int, Data]]:
    """The text between titles, each stretch after its record's number. Adds to `titles`."""
    while data := text.read(_PIECE_BYTES):
        start = 0
        while (mark := data.find(b">", start)) >= 0:
            if titles:
                yield len(titles) - 1, memoryview(data)[start:mark]
            start = data.find(b"\n", mark) + 1 or len(data)
            title = data[mark + 1 : start]
            titles.append(title if title.endswith(b"\n") else title + text.read_line(_PIECE_BYTES))
        if titles:
            yield len(titles) - 1, memoryview(data)[start:]


def _stripped(stretch: tuple[int, Data]) -> tuple[int, Data]:
    record, lines = stretch
    try:
        return record, bases_in(lines)
    except DataError as error:
        error.place = f"record {record + 1}"
        raise
