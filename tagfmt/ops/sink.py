"""A job's output: records from the workers, sorted if need be, compressed and written in order."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TypeVar

from tagfmt.errors import UsageError
from tagfmt.formats.header import Header, with_order, with_program
from tagfmt.formats.kernel import Kernel
from tagfmt.formats.keys import Keyer
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import Origin
from tagfmt.formats.target import ORDERS, Target
from tagfmt.io.blocks import Block
from tagfmt.io.sorter import Run
from tagfmt.io.stream import Data
from tagfmt.ops.index import can_index, write_index
from tagfmt.ops.job import Job
from tagfmt.ops.summary import Summary, add_to_summary

Item = TypeVar("Item")
Work = Callable[[Chunk], Kernel]


class Sink:
    def __init__(self, job: Job, origin: Origin, target: Target, order: str | None = None) -> None:
        if order not in (None, *ORDERS):
            raise UsageError(f"cannot sort by {order!r}; choose from {', '.join(ORDERS)}")
        self._job = job
        self.target = target
        self._order = order
        self._output = job.enter_context(target.open())
        self._rejects = _Rejects(job, origin, target) if job.options.get("rejects") else None
        job.sorters_planned += bool(order)
        if job.options.get("write_index"):
            self._check_indexable()
        if job.temp_dir is None and self._output.draft:
            # A disk with room for the output is likelier to have room for the runs than /tmp.
            job.temp_dir = os.path.dirname(self._output.draft)

    @property
    def can_restart(self) -> bool:
        """Sorted output is not begun until all the input has been read."""
        outputs = [] if self._order else [self._output]
        outputs += [self._rejects.output] if self._rejects else []
        return all(output.can_retract for output in outputs)

    def restart(self) -> None:
        self._job.summary = Summary()
        if not self._order:
            self._output.retract()
        if self._rejects:
            self._rejects.restart()

    def write(self, header: Header | None, chunks: Iterable[Chunk], work: Work) -> None:
        """Write what `work` makes of each chunk. Only unsorted text can go without a header."""
        if not self._order:
            done = self._job.pool.map(lambda chunk: self._packed(work(chunk)), chunks)
            self._write_packed(header, self._counted(done))
            return
        assert header
        made = Origin(self._output.name, self.target.format, header)
        order = self._order

        def sort_chunk(numbered: tuple[int, Chunk]) -> tuple[Kernel, Block]:
            kernel = work(numbered[1])
            return kernel, Keyer(made, order).run(Chunk(kernel.trimmed(), numbered[0] << 32)).block

        self.write_sorted(header, self._job.pool.map(sort_chunk, enumerate(chunks)))

    def write_sorted(self, header: Header, blocks: Iterable[tuple[Kernel, Block]]) -> None:
        assert self._order
        with self._job.sorter(self._order, self.target.format) as sorter:
            for block in self._counted(blocks):
                sorter.add(block)
            self._write_packed(header, sorter.drain(lambda block: self.target.pack(block.data)))

    def write_merged(self, header: Header, runs: Sequence[Run]) -> None:
        assert self._order
        with self._job.sorter(self._order, self.target.format) as sorter:
            self._write_packed(
                header, sorter.merged(runs, lambda block: self.target.pack(block.data))
            )

    def _write_packed(self, header: Header | None, pieces: Iterable[Data]) -> None:
        """The header waits for the first records, so that an early error leaves no output."""
        rest = iter(pieces)
        first = list(islice(rest, 1))
        start = self.target.start(self._finished(header)) if header else b""
        for data in chain([start], first, rest):
            self._output.write(data)
        self._output.write(self.target.end())
        if self._rejects:
            self._rejects.end()
        if self._job.options.get("write_index") and self._output.draft:
            write_index(self._job, self._output.draft, self._output.path)

    def _check_indexable(self) -> None:
        if not (
            self._output.draft and can_index(self.target.format) and self.target.level is not None
        ):
            raise UsageError("--write-index needs -o with a BAM or a .tag.gz file")
        if self._order == "read":
            raise UsageError("--write-index needs the output sorted by position, not by read")

    def _finished(self, header: Header) -> Header:
        if self._order:
            header = with_order(header, self.target.format, self._order)
        options = self._job.options
        return header if options.get("no_pg") else with_program(header, options.get("command_line"))

    def _packed(self, kernel: Kernel) -> tuple[Kernel, Data]:
        return kernel, self.target.pack(kernel.data)

    def count(self, kernel: Kernel) -> None:
        add_to_summary(self._job.summary, kernel)
        if self._rejects:
            self._rejects.write(kernel.rejects)

    def _counted(self, done: Iterable[tuple[Kernel, Item]]) -> Iterator[Item]:
        for kernel, item in done:
            self.count(kernel)
            yield item


class _Rejects:
    """Records as they came, under the input's own header."""

    def __init__(self, job: Job, origin: Origin, main: Target) -> None:
        path = os.fspath(job.options["rejects"] or "")
        if os.path.realpath(path) in map(os.path.realpath, (main.path, origin.name)):
            raise UsageError("--rejects needs a file of its own, not the input or the output")
        self._target = Target.choose(path, origin.format, origin.format, None)
        self._header = origin.header
        self.output = job.enter_context(self._target.open())
        self._start()

    def restart(self) -> None:
        self.output.retract()
        self._start()

    def _start(self) -> None:
        self.output.write(self._target.start(self._header))

    def write(self, records: Data) -> None:
        self.output.write(self._target.pack(records))

    def end(self) -> None:
        self.output.write(self._target.end())
