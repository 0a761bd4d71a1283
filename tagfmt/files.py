"""Reading and writing files record by record."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from types import TracebackType
from typing import Literal, overload

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.header import Header, encode_text, with_order
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import Origin
from tagfmt.formats.tag_values import ColumnReader, parse_columns
from tagfmt.formats.target import Target
from tagfmt.io.input import FileName
from tagfmt.ops.codecs import Reading
from tagfmt.ops.convert import convert, parse_tags
from tagfmt.ops.grouping import fragment_chunks
from tagfmt.ops.job import Job
from tagfmt.sidegraph import GraphSource, open_graph
from tagfmt.values import Alignment, from_columns

_BATCH_BYTES = 1 << 18


class Reader:
    """Iterates over a file's alignments: TAG as it is written, SAM and BAM as canonical TAG."""

    def __init__(
        self, path: FileName, graph: GraphSource | None, keep_tags: bool | str | Iterable[str]
    ) -> None:
        with Job() as job:
            self._source = source = job.source(path)
            self.format = source.format
            self.header = source.header
            self._chunks = source.chunks(_BATCH_BYTES)
            if source.format != "tag":
                reading = Reading(job, source, open_graph(graph, job.pool), parse_tags(keep_tags))
                self._chunks = self._converted(job, reading)
            self._opened = job.pop_all()
        self._alignments = self._read()

    def _converted(self, job: Job, reading: Reading) -> Iterator[Chunk]:
        self.header, encoder = reading.to_tag()

        def chunks() -> Iterator[Chunk]:
            fragments = fragment_chunks(job, self._source)
            yield from job.pool.map(
                lambda each: Chunk(reading.recode(each, encoder).data, 1), fragments
            )

        return chunks()

    def _read(self) -> Iterator[Alignment]:
        origin = Origin(self._source.name, "tag", self.header)
        with self._opened:
            for chunk in self._chunks:
                yield from map(from_columns, ColumnReader(origin).run(chunk).rows)

    def __iter__(self) -> Reader:
        return self

    def __next__(self) -> Alignment:
        return next(self._alignments)

    def close(self) -> None:
        self._alignments = iter(())
        self._opened.close()

    def __enter__(self) -> Reader:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<tagfmt.Reader of {self.format.upper()} {self._source.name!r}>"


class Writer:
    """Writes alignments: as they are to TAG, and projected to SAM or BAM.

    The file appears when the writer is closed, and not at all if its context ends in an exception.
    """

    def __init__(
        self, path: FileName, header: Header, graph: GraphSource | None, format: str | None
    ) -> None:
        self._target = Target.choose(path, format, "tag", None)
        self._pending = bytearray()
        self._is_open = True
        with ExitStack() as stack:
            if self._target.format != "tag":
                self._target = _converted_on_success(stack, self._target, graph)
            self._output = stack.enter_context(self._target.open())
            self._output.write(self._target.start(with_order(header, "tag", None)))
            self._opened = stack.pop_all()

    def write(self, alignment: Alignment) -> None:
        if not self._is_open:
            raise UsageError("the writer is closed")
        line = encode_text(str(alignment))
        try:
            parse_columns(line)
            if b"\n" in line or line.count(b"\t") != 8 + len(alignment.fields):
                raise DataError("a value holds a tab or a newline, which TAG cannot")
        except DataError as error:
            error.file, error.read = self._output.name, repr(alignment.name)
            raise
        self._pending += line + b"\n"
        if len(self._pending) >= _BATCH_BYTES:
            self._flush()

    def _flush(self) -> None:
        self._output.write(self._target.pack(bytes(self._pending)))
        self._pending.clear()

    def close(self) -> None:
        if self._is_open:
            self._is_open = False
            with self._opened:
                self._flush()
                self._output.write(self._target.end())

    def __enter__(self) -> Writer:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if error is None:
            self.close()
        else:
            self._is_open = False
            self._opened.__exit__(kind, error, traceback)


def _converted_on_success(stack: ExitStack, target: Target, graph: GraphSource | None) -> Target:
    """A TAG file to write instead, as mate fields need whole fragments in whatever order."""
    directory = stack.enter_context(tempfile.TemporaryDirectory(prefix="tagfmt-"))
    staged = os.path.join(directory, "written.tag")

    def finish(failure: type[BaseException] | None, *details: object) -> None:
        if not failure:
            convert(staged, target.path, format=target.format, graph=graph)

    stack.push(finish)
    return Target(staged, "tag", None)


@overload
def open(
    path: FileName,
    mode: Literal["r"] = "r",
    *,
    graph: GraphSource | None = None,
    keep_tags: bool | str | Iterable[str] = False,
) -> Reader: ...


@overload
def open(
    path: FileName,
    mode: Literal["w"],
    *,
    graph: GraphSource | None = None,
    header: Header | None = None,
    format: str | None = None,
) -> Writer: ...


def open(
    path: FileName,
    mode: str = "r",
    *,
    graph: GraphSource | None = None,
    keep_tags: bool | str | Iterable[str] = False,
    header: Header | None = None,
    format: str | None = None,
) -> Reader | Writer:
    """Open a file of alignments to read ("r") or write ("w"). "-" is standard input or output."""
    if mode == "r":
        return Reader(path, graph, keep_tags)
    if mode == "w":
        return Writer(path, header or Header(), graph, format)
    raise UsageError(f'the mode must be "r" or "w", not {mode!r}')
