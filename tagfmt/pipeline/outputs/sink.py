"""A job's output: records from the workers, sorted if need be, compressed and written in order."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from tagfmt.errors import UsageError
from tagfmt.io.files.output import Output
from tagfmt.io.files.roles import Role
from tagfmt.io.files.stream import Data
from tagfmt.io.notices import advance
from tagfmt.io.sorting.blocks import Block
from tagfmt.io.sorting.sorter import Run, Sorter
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.indexing import indexable_formats, write_index
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.summary import Summary, add_to_summary
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header, with_program
from tagfmt.records.kernel import Kernel
from tagfmt.records.keys import Keyer

Item = TypeVar("Item")
ORDERS = ("position", "read")

Work = Callable[[Chunk], Kernel]


class _Side(NamedTuple):
    """An output beside the main one, which is never sorted."""

    target: Target
    output: Output
    header: Header | None
    records_of: Callable[[Kernel], Data]


class ChunkResult(NamedTuple):
    """A kernel that has run, with what it made for each side output, compressed."""

    kernel: Kernel
    sides: list[Data]


class Sink:
    def __init__(
        self,
        job: Job,
        file_info: FileInfo,
        target: Target,
        order: str | None = None,
        has_sides: bool = False,
    ) -> None:
        if order not in (None, *ORDERS):
            raise UsageError(f"cannot sort by {order!r}; choose from {', '.join(ORDERS)}")
        if order and not target.format.is_sortable:
            raise UsageError(f"{target.format.title} has no sort order; sort as TAG, then convert")
        self._job = job
        self.target = target
        self._order = order
        self._output = job.output(target, Role.MAIN_OUTPUT, has_sides)
        self._sides: list[_Side] = []
        if rejects := job.options.get("rejects"):
            as_input = Target.only(rejects, file_info.format)
            self._add_side(as_input, file_info.header, lambda kernel: kernel.rejects)
        if job.options.get("write_index"):
            self._check_indexable()
        job.sorters_planned += bool(order)
        job.spill_beside(self._output)

    def add_sides(self, targets: Iterable[Target]) -> None:
        """Outputs for what kernels write to their `sides`."""
        for number, target in enumerate(targets):
            self._add_side(target, None, partial(_side_of, number))

    @property
    def can_restart(self) -> bool:
        is_piped = self.target.stored_format.transcoder and not self._order
        return not is_piped and all(output.can_retract for output in self._begun_outputs())

    def restart(self) -> None:
        self._job.summary = Summary()
        for output in self._begun_outputs():
            output.retract()

    def write(self, header: Header | None, chunks: Iterable[Chunk], work: Work) -> None:
        """Write what `work` makes of each chunk. Only text can go without a header."""
        if self._order:
            header = header or Header()
            written = FileInfo(self._output.name, self.target.format, header)
            keyed = self._job.pool.map(
                lambda each: self._keyed(written, work(each[1]), each[0]), enumerate(chunks)
            )
            self.write_sorted(header, keyed)
        else:
            packed = self._job.pool.map(lambda chunk: self._packed(work(chunk)), chunks)
            self._write_all(header, self._counted(packed))

    def write_sorted(self, header: Header, blocks: Iterable[tuple[ChunkResult, Block]]) -> None:
        assert self._order
        with self._sorter(self._order) as sorter:
            for block in self._counted(blocks):
                sorter.add(block)
            self._write_all(header, sorter.drain(self._pack_block))

    def write_merged(self, header: Header, runs: Sequence[Run]) -> None:
        """The runs must `count` the kernels that make their blocks."""
        assert self._order
        self._start_sides()
        with self._sorter(self._order) as sorter:
            self._write_all(header, sorter.merged(runs, self._pack_block))

    def result_of(self, kernel: Kernel) -> ChunkResult:
        return ChunkResult(
            kernel, [side.target.pack(side.records_of(kernel)) for side in self._sides]
        )

    def count(self, result: ChunkResult) -> None:
        add_to_summary(self._job.summary, result.kernel)
        for side, data in zip(self._sides, result.sides, strict=True):
            side.output.write(data)

    def _sorter(self, order: str) -> Sorter:
        return self._job.sorter(order, are_lines=not self.target.format.is_binary)

    def _add_side(
        self, target: Target, header: Header | None, records_of: Callable[[Kernel], Data]
    ) -> None:
        output = self._job.output(target, Role.OUTPUT, is_beside_others=True)
        self._sides.append(_Side(target, output, header, records_of))

    def _check_indexable(self) -> None:
        is_bgzf = self.target.level is not None
        if not (self._output.draft and self.target.format.index and is_bgzf):
            raise UsageError(f"--write-index needs -o with a file of {indexable_formats()}")
        if self._order == "read":
            raise UsageError("--write-index needs the output sorted by position, not by read")

    def _begun_outputs(self) -> list[Output]:
        """Sorted output is not begun until all the input has been read."""
        return [side.output for side in self._sides] + ([] if self._order else [self._output])

    def _packed(self, kernel: Kernel) -> tuple[ChunkResult, Data]:
        return self.result_of(kernel), self.target.pack(kernel.data)

    def _keyed(self, file_info: FileInfo, kernel: Kernel, number: int) -> tuple[ChunkResult, Block]:
        assert self._order
        records = Chunk(kernel.trimmed(), number << 32)  # numbers that keep ties in input order
        return self.result_of(kernel), Keyer(file_info, self._order).run(records).block

    def _pack_block(self, block: Block) -> Data:
        return self.target.pack(block.data)

    def _start_sides(self) -> None:
        for side in self._sides:
            side.output.write(side.target.start(side.header))

    def _counted(self, done: Iterable[tuple[ChunkResult, Item]]) -> Iterator[Item]:
        self._start_sides()
        for result, item in done:
            self.count(result)
            yield item

    def _write_all(self, header: Header | None, pieces: Iterable[Data]) -> None:
        """The header waits for the first records, so that an early error leaves no output."""
        rest = iter(pieces)
        first = list(islice(rest, 1))
        header = header and self._finished(header)
        transcoder = self.target.stored_format.transcoder
        transcoded = (
            transcoder.start_writing(self._output, header, self._job.context())
            if transcoder and header
            else None
        )
        for data in chain([self.target.start(header)], first, rest, [self.target.end()]):
            (transcoded or self._output).write(data)
        if transcoded:
            transcoded.finish()
        for side in self._sides:
            side.output.write(side.target.end())
            side.output.end()
        self._output.end()
        if self._job.options.get("write_index") and self._output.draft:
            progress = partial(advance, "Indexing")
            write_index(self._job, self._output.draft, self._output.path, progress)

    def _finished(self, header: Header) -> Header:
        if self._order or not self.target.format.can_take_program(header):
            header = self.target.format.with_order(header, self._order)
        options = self._job.options
        if options.get("no_pg") or not self.target.format.can_take_program(header):
            return header
        return with_program(header, options.get("command_line"))


def _side_of(number: int, kernel: Kernel) -> Data:
    return memoryview(kernel.sides[number])
