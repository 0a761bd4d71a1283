"""Opening a file, and writing one record by record."""

from __future__ import annotations

import os
import tempfile
from contextlib import ExitStack
from types import TracebackType
from typing import Literal, overload

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.header import Header, encode_text, with_order
from tagfmt.formats.tag_values import parse_columns
from tagfmt.formats.target import Target
from tagfmt.graph.choice import Words
from tagfmt.io.input import FileName, FileNames
from tagfmt.ops.codecs import Tags
from tagfmt.ops.convert import convert
from tagfmt.reader import Reader
from tagfmt.sidegraph import GraphSource
from tagfmt.values import Alignment

_BATCH_BYTES = 1 << 18


class Writer:
    """Writes alignments: as they are to TAG, and projected to SAM or BAM.

    The file appears when the writer is closed, and not at all if its context ends in an exception.
    """

    def __init__(
        self,
        path: FileName,
        header: Header,
        format: str | None,
        graph: GraphSource | None,
        contigs: Words | None,
    ) -> None:
        self._target = Target.choose(path, format, "tag", None)
        self._pending = bytearray()
        self._is_open = True
        with ExitStack() as stack:
            if self._target.format != "tag":
                self._target = _converted_on_success(stack, self._target, graph, contigs)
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


def _converted_on_success(
    stack: ExitStack, target: Target, graph: GraphSource | None, contigs: Words | None
) -> Target:
    """A TAG file to write instead, as mate fields need whole fragments in whatever order."""
    directory = stack.enter_context(tempfile.TemporaryDirectory(prefix="tagfmt-"))
    staged = os.path.join(directory, "written.tag")

    def finish(failure: type[BaseException] | None, *details: object) -> None:
        if not failure:
            convert(
                staged,
                target.path,
                format="cram" if target.is_cram else target.format,
                graph=graph,
                contigs=contigs,
            )

    stack.push(finish)
    return Target(staged, "tag", None)


@overload
def open(
    path: FileName,
    mode: Literal["r"] = "r",
    *,
    graph: GraphSource | None = None,
    contigs: Words | None = None,
    keep_tags: Tags = False,
    reads: FileNames = (),
) -> Reader: ...


@overload
def open(
    path: FileName,
    mode: Literal["w"],
    *,
    graph: GraphSource | None = None,
    contigs: Words | None = None,
    header: Header | None = None,
    format: str | None = None,
) -> Writer: ...


def open(
    path: FileName,
    mode: str = "r",
    *,
    graph: GraphSource | None = None,
    contigs: Words | None = None,
    keep_tags: Tags = False,
    reads: FileNames = (),
    header: Header | None = None,
    format: str | None = None,
) -> Reader | Writer:
    """Open a file of alignments to read ("r") or write ("w"). "-" is standard input or output."""
    if mode == "r":
        return Reader(path, graph, keep_tags, contigs, reads)
    if mode == "w":
        return Writer(path, header or Header(), format, graph, contigs)
    raise UsageError(f'the mode must be "r" or "w", not {mode!r}')
