"""The stretch of a contig that is drawn, and paths in terms of it."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from tagfmt.errors import UsageError
from tagfmt.graph.choice import sequence_as_contig
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig
from tagfmt.graph.store import Graph
from tagfmt.model.copies import passed_copies
from tagfmt.records.regions import Interval, joined

MOST_BASES = 50_000
FLANK = 20_000
"""How far past the region the contig is known: so that it is not taken there for an allele, and
so that a jump over the region is seen."""

REFERENCE = -1
"""The line that is the contig. Any other line is a sequence, by its ID."""


class End(NamedTuple):
    """One end of a segment, at a boundary between two bases of a line."""

    line: int
    at: int
    is_right: bool


class Segment(NamedTuple):
    """A half-open range of a line, and the way in which it is walked."""

    line: int
    start: int
    end: int
    is_reverse: bool = False

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def entry(self) -> End:
        return End(self.line, self.end if self.is_reverse else self.start, self.is_reverse)

    @property
    def exit(self) -> End:
        return End(self.line, self.start if self.is_reverse else self.end, not self.is_reverse)

    def turned(self) -> Segment:
        return Segment(self.line, self.start, self.end, not self.is_reverse)

    def within(self, start: int, end: int) -> Segment:
        """Some of its bases, counted in the way that it is walked."""
        left = self.end - end if self.is_reverse else self.start + start
        return self._replace(start=left, end=left + end - start)


class _Visit(NamedTuple):
    """Part of a sequence, and where the contig has it."""

    part: Segment
    position: int

    def lifted(self, step: Segment) -> Segment:
        start, end = max(step.start, self.part.start), min(step.end, self.part.end)
        skipped = self.part.end - end if self.part.is_reverse else start - self.part.start
        position = self.position + skipped
        is_reverse = step.is_reverse != self.part.is_reverse
        return Segment(REFERENCE, position, position + end - start, is_reverse)


class Reference:
    def __init__(self, graph: Graph, contig: Contig, start: int, end: int) -> None:
        self.graph, self.name = graph, contig.name
        self.start, self.end = start, min(end, contig.length)
        self.length = self.end - self.start
        self._check_size(contig)
        self._index = ContigIndex(graph.sequences, [contig])
        self._visits: dict[int, list[_Visit]] = defaultdict(list)
        self._node_ends: set[int] = set()
        self.known = range(max(start - FLANK, 0), self.end + FLANK)
        for step in self._index.steps(0, self.known.start, self.known.stop):
            self._add(_Visit(Segment(*step[1:]), step[0]))

    def flanks(self) -> tuple[list[Interval], list[Interval]]:
        """The contig before the region and after it, as intervals of sequences."""
        before = self._index.intervals(0, self.known.start, self.start)
        return joined(before), joined(self._index.intervals(0, self.end, self.known.stop))

    def nearest_in_view(self, position: int) -> int:
        """Where to count reads for a place on the contig, as not all are read beyond the region."""
        return min(max(position, self.start), self.end)

    def segments(self, path: Sequence[tuple[int, int, int, str]]) -> list[Segment]:
        """A path, with what it has of the contig in the contig's positions."""
        steps = [Segment(line, at, at + size, strand == "-") for line, at, size, strand in path]
        if self.graph.has_overlaps:
            steps = list(self._on_own_copies(steps))
        # Where the contig passes a node twice, the nodes that it passes once tell which is meant.
        sure = next((n for n, step in enumerate(steps) if len(self._visits_of(step)) == 1), 0)
        after = list(self._follow(steps[sure:], (self.start + self.end) // 2))
        before = self._follow([step.turned() for step in steps[:sure][::-1]], after[0].entry.at)
        return _merged([*(segment.turned() for segment in list(before)[::-1]), *after])

    def bases(self, segment: Segment) -> str:
        """Left to right along its line."""
        index = self._index
        if segment.line != REFERENCE:
            whole = sequence_as_contig(self.graph, self._number(segment.line))
            index = ContigIndex(self.graph.sequences, [whole])
        return index.bases(0, segment.start, segment.end).decode()

    def sequence_name(self, line: int) -> str:
        return self.graph.segment_names.name(self._number(line))

    def ends_sequence(self, end: End) -> bool:
        if end.line == REFERENCE:
            return end.at in self._node_ends
        return end.at in (0, self.graph.sequences.length(self._number(end.line)))

    def _number(self, sequence: int) -> int:
        index = self.graph.sequences.index(sequence)
        if index is None:
            raise UsageError(f"{self.graph.name} has no sequence {sequence}; check -g")
        return index

    def _check_size(self, contig: Contig) -> None:
        if self.length <= 0:
            raise UsageError(f"the region is past the end of {self.name}, at {contig.length:,}")
        if self.length > MOST_BASES:
            raise UsageError(
                f"the region has {self.length:,} bases, and at most {MOST_BASES:,} can be drawn; "
                f"narrow it, as in {self.name}:{self.start + 1}-{self.start + 1000}"
            )

    def _add(self, visit: _Visit) -> None:
        self._visits[visit.part.line].append(visit)
        if self.ends_sequence(visit.part.entry):
            self._node_ends.add(visit.position)
        if self.ends_sequence(visit.part.exit):
            self._node_ends.add(visit.position + visit.part.length)

    def _visits_of(self, step: Segment) -> list[_Visit]:
        visits = self._visits.get(step.line, ())
        return [
            each for each in visits if each.part.start < step.end and step.start < each.part.end
        ]

    def _on_own_copies(self, steps: Sequence[Segment]) -> Iterator[Segment]:
        """A read on one copy of an overlap is drawn on the other, if the contig has that."""
        copies, start = deque(sorted(self._own_copies(steps))), 0
        for part in (part for step in steps for part in self._cut(step)):
            done, end = start, start + part.length
            while done < end and copies and copies[0][0] < end and not self._visits_of(part):
                at, copy = copies[0]
                first, last = max(at, done), min(at + copy.length, end)
                if first < last:
                    yield from [part.within(done - start, first - start)] * (done < first)
                    yield copy.within(first - at, last - at)
                    done = last
                if at + copy.length <= end:
                    copies.popleft()
            yield from [part.within(done - start, end - start)] * (done < end)
            start = end

    def _own_copies(self, steps: Sequence[Segment]) -> Iterator[tuple[int, Segment]]:
        """Each with its start along the path."""
        path = ((step.line, step.start, step.length, step.is_reverse) for step in steps)
        for start, (line, at, size, is_reverse) in passed_copies(self.graph.sequences, path):
            if line not in self._visits:
                continue
            parts = self._cut(Segment(line, at, at + size, is_reverse))
            starts = accumulate((part.length for part in parts), initial=start)
            yield from (
                each for each in zip(starts, parts, strict=False) if self._visits_of(each[1])
            )

    def _follow(self, steps: Sequence[Segment], near: int) -> Iterator[Segment]:
        for step in steps:
            for part in self._cut(step):
                choices = [visit.lifted(part) for visit in self._visits_of(part)]
                if choices:
                    part = min((abs(each.entry.at - near), each) for each in choices)[1]
                    near = part.exit.at
                yield part

    def _cut(self, step: Segment) -> list[Segment]:
        """Into parts that are wholly on the contig or wholly off it."""
        ends = {at for each in self._visits_of(step) for at in (each.part.start, each.part.end)}
        cuts = sorted(at for at in ends if step.start < at < step.end)
        if not cuts:
            return [step]
        ranges = zip([step.start, *cuts], [*cuts, step.end], strict=True)
        parts = [Segment(step.line, start, end, step.is_reverse) for start, end in ranges]
        return parts[::-1] if step.is_reverse else parts


def _merged(segments: Sequence[Segment]) -> list[Segment]:
    result = [segments[0]]
    for each in segments[1:]:
        last = result[-1]
        if each.is_reverse == last.is_reverse and each.entry[:2] == last.exit[:2]:
            result[-1] = last._replace(
                start=min(last.start, each.start), end=max(last.end, each.end)
            )
        else:
            result.append(each)
    return result
