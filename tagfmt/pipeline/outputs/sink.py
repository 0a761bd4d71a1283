"""A job's output: records from the workers, sorted if need be, compressed and written in order."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from tagfmt.errors import DataError, UsageError, add_note
from tagfmt.io.files.input import FileName
from tagfmt.io.files.output import Output, is_drafted
from tagfmt.io.files.roles import Role
from tagfmt.io.memory.stream import Data
from tagfmt.io.notices import advance
from tagfmt.io.sorting.blocks import Block
from tagfmt.io.sorting.sorter import Sorter
from tagfmt.model.context import Tally
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.indexing import indexable_formats, write_index
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.summary import Summary, add_to_summary
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo, Format, TranscodedOutput
from tagfmt.records.header import Header, with_program
from tagfmt.records.kernel import Kernel
from tagfmt.records.keys import Keyer, in_order

Item = TypeVar("Item")
ORDERS = ("position", "read")
Task = Callable[[], Kernel]


class _File:
    """An output, behind its transcoder if it has one."""

    def __init__(self, job: Job, target: Target, output: Output) -> None:
        self._job, self.target, self.output = job, target, output
        self._transcoded: TranscodedOutput | None = None

    @property
    def can_retract(self) -> bool:
        return self.output.can_retract and not self.target.stored_format.transcoder

    def start(self, header: Header | None) -> None:
        if header and (transcoder := self.target.stored_format.transcoder):
            context = self._job.context(is_writing=True)
            self._transcoded, header = transcoder.start_writing(self.output, header, context)
        self.write(self.target.start(header))

    def write(self, data: Data) -> None:
        (self._transcoded or self.output).write(data)

    def end(self) -> None:
        self.write(self.target.end())
        if self._transcoded:
            self._transcoded.finish()
        self.output.end()


class _Side(NamedTuple):
    """An output beside the main one, which is never sorted."""

    file: _File
    header: Header | None
    records_of: Callable[[Kernel], Data]


class _Result(NamedTuple):
    """A kernel that has run, with what it made for each side output, compressed."""

    kernel: Kernel
    sides: list[Data]


def check_target(job: Job, target: Target, order: str | None) -> None:
    if order not in (None, *ORDERS):
        raise UsageError(f"cannot sort by {order!r}; choose from {', '.join(ORDERS)}")
    if order and not target.format.is_sortable:
        raise UsageError(
            f"{target.format.title} has no sort order, but that of one input's reads by name; "
            "sort as TAG, then convert"
        )
    if job.options.get("mark_duplicates") and not target.format.has_flags:
        raise UsageError(
            f"{target.format.title} has no flag for a duplicate; --remove-duplicates drops them"
        )
    if not job.options.get("write_index"):
        return
    if not (is_drafted(target.path) and target.format.index and target.level is not None):
        raise UsageError(f"--write-index needs -o with a file of {indexable_formats()}")
    if order == "read":
        raise UsageError("--write-index needs the output sorted by position, not by read")


def check_transcoder(job: Job, target: Target, header: Header | None) -> None:
    """Early, as sorted output starts only once all the input has been read."""
    if header and (transcoder := target.stored_format.transcoder):
        transcoder.check_can_write(target.path, header, job.context(is_writing=True))


def with_our_program(job: Job, header: Header, format: Format) -> Header:
    if job.options.get("no_pg") or not format.can_take_program(header):
        return header
    return with_program(header, job.options.get("command_line"))


class Sink:
    def __init__(
        self, job: Job, target: Target, order: str | None = None, has_sides: bool = False
    ) -> None:
        check_target(job, target, order)
        self._job, self._target, self.order = job, target, order
        self._main = _File(job, target, job.output(target, Role.MAIN_OUTPUT, has_sides))
        self._sides: list[_Side] = []
        if order:
            job.sorters_planned.add("output")

    def add_rejects(self, path: FileName, inputs: FileInfo) -> None:
        def records_of(kernel: Kernel) -> Data:
            return b"".join(each.rejects for each in (kernel, *_other_faults(kernel)))

        self._add_side(Target.only(path, inputs.format), inputs.header, records_of)

    def add_unselected(self, target: Target, header: Header | None) -> None:
        def records_of(kernel: Kernel) -> Data:
            return kernel.unselected.data if kernel.unselected else b""

        self._add_side(target, header and self._finished(header, target, None), records_of)

    def add_sides(self, targets: Iterable[Target]) -> None:
        """Outputs for what kernels write to their `sides`."""
        for number, target in enumerate(targets):
            self._add_side(target, None, partial(_side_of, number))

    @property
    def can_restart(self) -> bool:
        return all(file.can_retract for file in self._begun())

    def restart(self) -> None:
        self._job.summary = Summary()
        for file in self._begun():
            file.output.retract()

    def write(
        self,
        header: Header | None,
        tasks: Iterable[Task],
        is_header_shown: bool = True,
        edit: Callable[[Block], Data] = lambda block: block.data,
    ) -> None:
        """Write what each task's kernel makes. Sorted records pass through `edit`."""
        pool, shown = self._job.pool, header if is_header_shown else None
        check_transcoder(self._job, self._target, header)
        if not self.order:
            return self._write_all(shown, self._counted(pool.map(self._packed, tasks)))
        written = FileInfo(self._main.output.name, self._target.format, header or Header())
        with self._sorter(self.order) as sorter:
            for block in self._counted(pool.map(partial(self._keyed, written), enumerate(tasks))):
                sorter.add(block)
            self._write_all(shown, sorter.drain(lambda block: self._target.pack(edit(block))))

    def write_merged(self, header: Header, runs: Sequence[Iterable[tuple[Kernel, Keyer]]]) -> None:
        """Each run has a kernel for each chunk, and the Keyer of what that made."""

        def keyers(run: Iterable[tuple[Kernel, Keyer]]) -> Iterator[Keyer]:
            for kernel, keyer in run:
                self._count(self._result_of(kernel))
                yield keyer

        assert self.order
        self._start_sides()
        blocks = [(keyer.block for keyer in in_order(keyers(run))) for run in runs]
        with self._sorter(self.order) as sorter:
            self._write_all(header, sorter.merged(blocks, self._pack_block))

    def _result_of(self, kernel: Kernel) -> _Result:
        return _Result(
            kernel, [each.file.target.pack(each.records_of(kernel)) for each in self._sides]
        )

    def _count(self, result: _Result) -> None:
        add_to_summary(self._job.summary, result.kernel)
        for other in _other_faults(result.kernel):
            self._job.summary.counts["skipped"] += other.tallies[Tally["SKIPPED"]]
        for side, data in zip(self._sides, result.sides, strict=True):
            side.file.write(data)

    def _sorter(self, order: str) -> Sorter:
        return self._job.sorter(order, are_lines=not self._target.format.is_binary)

    def _add_side(
        self, target: Target, header: Header | None, records_of: Callable[[Kernel], Data]
    ) -> None:
        is_fed = not target.stored_format.transcoder  # which needs the descriptor itself
        output = self._job.output(target, Role.OUTPUT, is_beside_others=is_fed)
        self._sides.append(_Side(_File(self._job, target, output), header, records_of))

    def _begun(self) -> list[_File]:
        """Sorted output is not begun until all the input has been read."""
        return [side.file for side in self._sides] + ([] if self.order else [self._main])

    def _packed(self, task: Task) -> tuple[_Result, Data]:
        kernel = task()
        return self._result_of(kernel), self._target.pack(kernel.data)

    def _keyed(self, written: FileInfo, numbered: tuple[int, Task]) -> tuple[_Result, Block]:
        assert self.order
        keyer = kernel = numbered[1]()
        if not isinstance(keyer, Keyer):
            labels = kernel.labels[0] if kernel.labels else None
            # Either way the numbers rise, so that ties keep the input's order.
            records = Chunk(kernel.trimmed(), numbered[0] << 32, labels)
            keyer = Keyer(written, self.order).run(records)
        return self._result_of(kernel), keyer.block

    def _pack_block(self, block: Block) -> Data:
        return self._target.pack(block.data)

    def _start_sides(self) -> None:
        for side in self._sides:
            side.file.start(side.header)

    def _counted(self, done: Iterable[tuple[_Result, Item]]) -> Iterator[Item]:
        self._start_sides()
        for result, item in done:
            self._count(result)
            yield item

    def _write_all(self, header: Header | None, pieces: Iterable[Data]) -> None:
        """The header waits for the first records, so that an early error leaves no output."""
        rest = iter(pieces)
        first = list(islice(rest, 1))
        self._main.start(header and self._finished(header, self._target, self.order))
        for data in chain(first, rest):
            self._main.write(data)
        for file in (*(side.file for side in self._sides), self._main):
            file.end()
        output = self._main.output
        if self._job.options.get("write_index") and output.draft:
            self._index(output.draft, output.path)

    def _index(self, draft: str, path: str) -> None:
        try:
            write_index(self._job, draft, path, partial(advance, "Indexing"))
        except DataError as error:
            if not self.order:
                add_note(
                    error, "--write-index does not sort; use sort, or convert --sort position."
                )
            raise

    def _finished(self, header: Header, target: Target, order: str | None) -> Header:
        if order or not target.format.can_take_program(header):
            header = target.format.with_order(header, order)
        return with_our_program(self._job, header, target.format)


def _other_faults(kernel: Kernel) -> list[Kernel]:
    """The way to -U mostly meets the same bad records as the main one, but may meet its own."""
    other = kernel.unselected
    return [other] if other and other.rejects and other.rejects != kernel.rejects else []


def _side_of(number: int, kernel: Kernel) -> Data:
    return memoryview(kernel.sides[number])
