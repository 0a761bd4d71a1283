"""The stage between a job's kernels and its sink that deals with duplicates."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

from tagfmt.io.memory.stream import Data
from tagfmt.io.sorting.blocks import Block
from tagfmt.io.sorting.ordering import Ties
from tagfmt.io.sorting.run_file import Packed, RunFile, pack_parts
from tagfmt.io.sorting.sorter import Sorter
from tagfmt.pipeline.duplicates.marks import Marks
from tagfmt.pipeline.duplicates.signatures import Numbering, Signer
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.sink import Sink, Task
from tagfmt.pipeline.route import Work
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.kernel import Kernel

_OUTPUTS = 3
"""The main one, and those of -1 and -2."""


class Lane(NamedTuple):
    """One input."""

    work: Work
    as_sam: Work | None
    """The same fragments in SAM or BAM, if `work` does not make them so."""
    sam_file: FileInfo


class _Signed(NamedTuple):
    kernel: Kernel
    signer: Signer
    is_by_name: bool


class Marker:
    def __init__(self, job: Job, written: FileInfo, lanes: Sequence[Lane], removes: bool) -> None:
        self._job, self._written, self._lanes, self._removes = job, written, lanes, removes
        self._numberings = _numberings([lane.sam_file for lane in lanes])
        # A quarter is ours: two thirds of that for signatures, and the rest for the marks.
        self._memory = job.memory // 6
        job.memory -= job.memory // 4
        self._marks = Marks(0)
        self._removed: list[int] = []

    def write(
        self,
        sink: Sink,
        header: Header | None,
        chunks: Iterable[tuple[int, Chunk]],
        is_header_shown: bool,
    ) -> None:
        self._removed = []
        if sink.order:  # the records wait in its sorter
            sink.write(
                header, map(_task, self._labelled(chunks)), is_header_shown, edit=self._edited_block
            )
        else:
            sink.write(header, self._held_back(self._labelled(chunks)), is_header_shown)
        self._job.summary.records -= sum(self._removed)

    def _labelled(self, chunks: Iterable[tuple[int, Chunk]]) -> Iterator[Kernel]:
        """The kernels, with labels for their records. The marks are ready when these end."""
        job, fragments, reads, unexamined = self._job, 0, 0, 0

        def numbered(all_signed: Iterable[_Signed]) -> Iterator[tuple[_Signed, int]]:
            nonlocal fragments
            for signed in all_signed:
                yield signed, fragments
                fragments += signed.signer.fragments

        with Sorter(Ties["BY_CONTENT"], False, job.pool, self._memory, job.temp_dir) as sorter:
            signed = numbered(job.pool.map(self._signed, chunks))
            for done, signatures in job.pool.map(lambda each: self._label(*each), signed):
                sorter.add(signatures)
                reads += done.signer.placed_reads
                unexamined += done.signer.unexamined
                yield done.kernel
            self._marks = Marks(fragments)
            for block in sorter.drain(lambda block: block, "Finding duplicates"):
                self._marks.judge(block)
        job.summary.counts.update(duplicate=self._marks.duplicate_reads, placed=reads)
        if unexamined:
            job.summary.counts.update(unexamined=unexamined)

    def _signed(self, numbered: tuple[int, Chunk]) -> _Signed:
        number, chunk = numbered
        work, as_sam, sam_file = self._lanes[number]
        kernel = work(chunk)
        records = Chunk((as_sam(chunk) if as_sam else kernel).trimmed(), chunk.first)
        signer = Signer(sam_file, self._numberings[number], self._job.skip_invalid, bool(as_sam))
        return _Signed(kernel, signer.run(records), bool(as_sam))

    def _label(self, signed: _Signed, first: int) -> tuple[_Signed, Block]:
        kernel, signer, is_by_name = signed
        kernel.labels = [
            signer.labels_by_name(data, self._written.syntax, first)
            if is_by_name or number
            else signer.labels_in_order(first)
            for number, data in enumerate((kernel.data, *kernel.sides))
        ]
        return signed, signer.signatures(first)

    def _held_back(self, kernels: Iterable[Kernel]) -> Iterator[Task]:
        """First the kernels without their records, for what else they have; then the records."""
        job = self._job
        with closing(RunFile(job.temp_dir, parts=2 * _OUTPUTS)) as spool:
            for kernel, packed in job.pool.map(_emptied, kernels):
                spool.append(packed)
                yield _task(kernel)
            for parts in spool.appended(job.pool):
                yield partial(self._edited_kernel, parts)

    def _edited_kernel(self, parts: Sequence[Data]) -> Kernel:
        kernel = Kernel(self._written)
        kernel.output, *sides = map(self._edited, parts[:_OUTPUTS], parts[_OUTPUTS:])
        kernel.sides = (sides[0], sides[1])
        return kernel

    def _edited_block(self, block: Block) -> Data:
        return memoryview(self._edited(block.data, block.numbers()))

    def _edited(self, data: Data, labels: Data) -> Data:
        edited, removed = self._marks.apply(data, labels, self._written.syntax, self._removes)
        if removed:
            self._removed.append(removed)
        return edited


def _task(kernel: Kernel) -> Callable[[], Kernel]:
    return lambda: kernel


def _emptied(kernel: Kernel) -> tuple[Kernel, Packed]:
    sides = [memoryview(side) for side in kernel.sides]
    packed = pack_parts(kernel.data, *sides, *kernel.labels or ())
    kernel.forget_records()
    return kernel, packed


def _numberings(files: Sequence[FileInfo]) -> list[Numbering]:
    """As in Picard, groups without LB and reads without a group are all of one library."""
    contigs: dict[str, int] = {}
    libraries = {"": 0}

    def library_by_group(file: FileInfo) -> dict[str, int]:
        groups = file.header.records("RG")
        return {
            group.get("ID", ""): libraries.setdefault(group.get("LB", ""), len(libraries))
            for group in groups
        }

    by_group = [library_by_group(file) for file in files]
    are_alike = len({number for own in by_group for number in own.values() or [0]}) == 1
    return [
        Numbering(
            [contigs.setdefault(contig.name, len(contigs)) for contig in file.references],
            {} if are_alike else own,
        )
        for file, own in zip(files, by_group, strict=True)
    ]
