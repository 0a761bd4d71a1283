"""Writing a file record by record."""

from __future__ import annotations

import os
from contextlib import ExitStack
from types import TracebackType

from tagfmt.api.value_parsing import parse_columns
from tagfmt.api.values import Alignment
from tagfmt.errors import DataError, UsageError
from tagfmt.formats.tag.format import TAG
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.input import FileName
from tagfmt.io.files.roles import Role
from tagfmt.io.files.spill import temporary_folder
from tagfmt.io.files.text import encode_text
from tagfmt.options import Rewriting
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.writing import Wanted, check_writable, write_alignments
from tagfmt.records.header import Header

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
        contigs: ContigPatterns | None,
    ) -> None:
        self._target = Target.choose(path, format, TAG)
        check_writable(self._target.format)
        self._pending = bytearray()
        self._is_open = True
        with ExitStack() as stack:
            if not self._target.format.is_native:
                self._target = _converted_on_success(stack, self._target, graph, contigs)
            self._output = stack.enter_context(Job(Rewriting, {"threads": 1})).output(
                self._target, Role.MAIN_OUTPUT
            )
            self._output.write(self._target.start(TAG.with_order(header, None)))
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
    stack: ExitStack, target: Target, graph: GraphSource | None, contigs: ContigPatterns | None
) -> Target:
    """A TAG file to write instead, as mate fields need whole fragments in whatever order."""
    directory = stack.enter_context(temporary_folder())
    staged = os.path.join(directory, "written.tag")

    def finish(failure: type[BaseException] | None, *details: object) -> None:
        if not failure:
            with Job(Rewriting, {"graph": graph, "contigs": contigs}) as job:
                write_alignments(job, [job.source(staged)], Wanted(target))

    stack.push(finish)
    return Target.choose(staged, None, TAG)
