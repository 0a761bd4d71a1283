"""The kinds of depth: what counts the reads for each, and its rows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, repeat
from typing import NamedTuple

from tagfmt.analysis.depth.annotating import Annotator
from tagfmt.analysis.depth.counters import BaseCounter, BothCounters, ProjectedCounter, Row
from tagfmt.analysis.depth.coverage import Coverage
from tagfmt.analysis.depth.joins import JoinCounter
from tagfmt.analysis.depth.printing import base_rows, run_rows, sequence_rows
from tagfmt.errors import UsageError
from tagfmt.formats.sam.format import SAM
from tagfmt.formats.sam.header import sam_header
from tagfmt.graph.bubbles import Bubbles
from tagfmt.graph.choice import choose_contigs
from tagfmt.graph.contigs import LONGEST, Contig, read_sound
from tagfmt.graph.cutting import cut_at_joins
from tagfmt.graph.join_set import JoinSet
from tagfmt.graph.sources.gfa.format import GFA
from tagfmt.graph.store import Graph, sequence_id
from tagfmt.io.files.text import encode_text
from tagfmt.io.memory.stream import Data
from tagfmt.pipeline.choose.places import on_graph
from tagfmt.pipeline.job import Job
from tagfmt.records.codec import Encoder
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.linear_view import linear_view
from tagfmt.records.regions import UNPLACED, Interval, Regions, joined
from tagfmt.records.source import Source
from tagfmt.selection.selection import Selection
from tagfmt.selection.selector import Intervals, Selector

_BASES_PER_TASK = 1 << 18
_SEQUENCES_PER_TASK = 1 << 14


class Request(NamedTuple):
    job: Job
    source: Source
    graph: Graph
    selection: Selection
    """A table asks the regions, flags and MAPQ itself, of whatever it counts."""
    matches_only: bool
    with_zeros: bool


class Table:
    """`intervals` are those of the graph that a read must touch to matter; None for all."""

    columns = ""
    needs_mates = False
    counter: Encoder

    def __init__(self, request: Request) -> None:
        self.request = request
        self.job, source, self.graph, selection = request[:4]
        self.intervals: list[Interval] | None = None
        if selection.regions:
            self.intervals = on_graph(self.job, source, self.graph).resolve(selection.regions, True)
        self.chosen = Selector(selection.only_flags())
        self.coverage = Coverage(0)

    def restart(self) -> None:
        """Begin to count, from nothing."""
        raise NotImplementedError

    def row_of(self, contigs: Sequence[Contig | None]) -> Row | None:
        """Where some contigs are in the coverage, if records on them can be counted as they lie."""
        return None

    def rows(self) -> Iterable[Data]:
        raise NotImplementedError


class BaseTable(Table):
    columns = "sequence offset depth"

    def restart(self) -> None:
        self.coverage = Coverage(self.graph.sequences.total_length)
        self.counter = BaseCounter(self.coverage, self.chosen, self.request.matches_only)

    def row_of(self, contigs: Sequence[Contig | None]) -> Row | None:
        ids = [sequence_id(self.graph, contig) if contig else None for contig in contigs]
        if any(contig and id is None for contig, id in zip(contigs, ids, strict=True)):
            return None
        places = [(0, 0) if id is None else self._stretch((id, 0, LONGEST)) for id in ids]
        return Row((start for start, _ in places), (end - start for start, end in places))

    def rows(self) -> Iterable[Data]:
        stretches = [(0, self.graph.sequences.total_length)]
        if self.intervals is not None:
            stretches = [self._stretch(each) for each in self.intervals if each != UNPLACED]
        names, with_zeros = self.graph.segment_names, self.request.with_zeros
        return self.job.pool.map(
            lambda task: base_rows(self.coverage, names, *task, with_zeros),
            _tasks(stretches, _BASES_PER_TASK),
        )

    def _stretch(self, interval: Interval) -> tuple[int, int]:
        """Among all the graph's bases."""
        sequences = self.graph.sequences
        index = sequences.index(interval[0]) or 0
        origin, length = (
            memoryview(sequences.starts).cast("B").cast("q")[index],
            sequences.length(index),
        )
        return origin + min(interval[1], length), origin + min(interval[2], length)


class SequenceTable(BaseTable):
    """A region stands for the whole of each sequence that it touches."""

    columns = "sequence length bases mean"

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        if self.intervals is not None:
            self.intervals = joined((id, 0, LONGEST) for id, _, _ in self.intervals if id >= 0)

    def rows(self) -> Iterable[Data]:
        sequences = self.graph.sequences
        stretches = [(0, len(sequences))]
        if self.intervals is not None:
            indexes = (sequences.index(id) or 0 for id, _, _ in self.intervals)
            stretches = [(index, index + 1) for index in indexes]
        names, with_zeros = self.graph.segment_names, self.request.with_zeros
        return self.job.pool.map(
            lambda task: sequence_rows(self.coverage, names, *task, with_zeros),
            _tasks(stretches, _SEQUENCES_PER_TASK),
        )


class JoinTable(Table):
    columns = "from_sequence from_offset from_strand to_sequence to_offset to_strand reads"
    counter: JoinCounter

    def restart(self) -> None:
        graph, listed = self.graph, None
        if self.intervals is None:
            self._joins = graph.joins
        else:
            indexes = (graph.sequences.index(id) for id, _, _ in self.intervals if id >= 0)
            self._joins = graph.joins_at(index for index in indexes if index is not None)
            listed = Intervals(self.intervals)
        self.counter = JoinCounter(JoinSet(graph.sequences, self._joins), self.chosen, listed)

    def rows(self) -> Iterable[Data]:
        return self.counter.rows(self._joins, self.graph.segment_names, self.request.with_zeros)


class GfaTable(BaseTable):
    """The graph's own GFA if it has one, with the depth of its segments and links."""

    columns = ""

    def __init__(self, request: Request) -> None:
        if request.selection.regions:
            raise UsageError("depth as GFA is of the whole graph; leave out the regions")
        super().__init__(request)
        if self.graph.read_gfa is None and cut_at_joins(self.graph) is not self.graph:
            raise UsageError(
                f"{self.graph.name} has joins within its sequences, which GFA cannot; "
                "write tables --by sequence and --by join"
            )

    def restart(self) -> None:
        super().restart()
        joins = JoinSet(self.graph.sequences, self.graph.joins)
        self._joins = JoinCounter(joins, self.chosen, None)
        self.counter = BothCounters(self.counter, self._joins)

    def rows(self) -> Iterable[Data]:
        names = self.graph.segment_names
        return self.job.pool.map(
            lambda chunk: Annotator(names, self.coverage, self._joins).read(*chunk).text(),
            self.graph.read_gfa() if self.graph.read_gfa else zip(self._as_gfa(), repeat(1)),
        )

    def _as_gfa(self) -> Iterable[Data]:
        """With only the chosen contigs, as a GBZ's haplotypes would dwarf the rest."""
        chosen = choose_contigs(self.graph, self.job.contigs)
        graph = replace(self.graph, contigs=chosen, aliases=())
        return GFA.encode(graph, lambda: read_sound(chosen, self.job.pool))


class ContigTable(Table):
    needs_mates = True

    def __init__(self, request: Request) -> None:
        super().__init__(request)
        self._view = linear_view(self.job.contig_choice, self.graph, request.source, self.job.pool)
        self._lengths = [reference.length for reference in self._view.references]
        *self._origins, self._total = accumulate(self._lengths, initial=0)
        self._stretches = [(number, 0, length) for number, length in enumerate(self._lengths)]
        if request.selection.regions:
            listing = FileInfo(
                "the chosen contigs", SAM, sam_header(Header(), self._view.references)
            )
            found = Regions(listing, self.graph, self.job.contigs).resolve(
                request.selection.regions
            )
            self._stretches = [
                (at, start, min(end, self._lengths[at])) for at, start, end in found if at >= 0
            ]

    def restart(self) -> None:
        index, self.coverage = self._view.index, Coverage(self._total)
        bubbles = Bubbles(index, self.graph.read_blunt_joins) if self.graph.has_joins else None
        self.counter = ProjectedCounter(
            self.coverage,
            self.chosen,
            self.request.matches_only,
            Row(self._origins, self._lengths),
            index,
            bubbles,
        )

    def row_of(self, contigs: Sequence[Contig | None]) -> Row | None:
        numbers = {contig: number for number, contig in enumerate(self._view.contigs) if contig}
        if not numbers.keys() <= set(contigs):
            return None
        own = [numbers.get(contig) if contig else None for contig in contigs]
        return Row(
            (0 if number is None else self._origins[number] for number in own),
            (0 if number is None else self._lengths[number] for number in own),
        )

    def rows(self) -> Iterator[Data]:
        for number, start, end in self._stretches:
            name = encode_text(self._view.references[number].name)
            yield from self._runs(name, self._origins[number], start, end)

    def _runs(self, name: bytes, origin: int, start: int, end: int) -> Iterator[Data]:
        with_zeros = self.request.with_zeros

        def row(run: tuple[int, int, int]) -> bytes:
            is_wanted = run[0] < run[1] and (run[2] or with_zeros)
            return b"%b\t%d\t%d\t%d\n" % (name, *run) if is_wanted else b""

        pending = (start, start, 0)
        for first, text, last in self.job.pool.map(
            lambda task: run_rows(self.coverage, name, origin, *task, with_zeros),
            _tasks([(start, end)], _BASES_PER_TASK),
        ):
            if first[2] != pending[2]:
                yield row(pending)
            pending = (pending[0], *first[1:]) if first[2] == pending[2] else first
            if last:
                yield row(pending) + text
                pending = last
        yield row(pending)


def _tasks(stretches: Iterable[tuple[int, int]], size: int) -> Iterator[tuple[int, int]]:
    return ((at, min(at + size, end)) for start, end in stretches for at in range(start, end, size))
