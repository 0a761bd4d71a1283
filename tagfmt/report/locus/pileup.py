"""What one input has at a locus: counts of all its reads, and a sample of them to draw."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from hashlib import blake2b
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from tagfmt.io.files.text import encode_text
from tagfmt.report.locus.reference import REFERENCE, End, Reference, Segment

Join = tuple[End, End]
"""The smaller end first."""


class Read(NamedTuple):
    """The columns of a canonical line that a picture shows."""

    name: str
    number: int | None
    flags: int
    path: Sequence[tuple[int, int, int, str]]
    mapq: float | None
    cigar: Sequence[tuple[int, str]]
    seq: str


class Course:
    """A read's way through the locus."""

    def __init__(self, read: Read, reference: Reference) -> None:
        self.read = read
        self.segments = reference.segments(read.path)
        self.in_view = list(_in_view(self.segments, reference))
        self._starts = list(accumulate((each.length for each in self.segments), initial=0))

    def base(self, aligned: int) -> Segment:
        """The graph base that comes after so many aligned bases."""
        number = self.segment_number(aligned)
        line, start, end, is_reverse = self.segments[number]
        skipped = aligned - self._starts[number]
        at = end - 1 - skipped if is_reverse else start + skipped
        return Segment(line, at, at + 1, is_reverse)

    def segment_number(self, aligned: int) -> int:
        return bisect_right(self._starts, aligned) - 1

    def edits(self) -> Iterator[tuple[str, int, int, int]]:
        """Each operation but `=`: its code and length, and the aligned and read bases before."""
        aligned = in_read = 0
        for length, code in self.read.cigar:
            if code != "=":
                yield code, length, aligned, in_read
            aligned += length if code in "=XM" else 0
            in_read += length if code != "H" else 0


def _in_view(segments: Sequence[Segment], reference: Reference) -> Iterator[bool]:
    """For each segment, whether it is in the region or on a detour from it."""
    done = 0
    for is_reference, group in groupby(segments, lambda each: each.line == REFERENCE):
        run = list(group)
        if is_reference:
            yield from (each.start < reference.end and reference.start < each.end for each in run)
        else:
            forks = [each.exit for each in segments[max(done - 1, 0) : done]]
            forks += [each.entry for each in segments[done + len(run) : done + len(run) + 1]]
            yield from [not forks or _touches(forks, reference)] * len(run)
        done += len(run)


def _touches(ends: Sequence[End], reference: Reference) -> bool:
    """Whether something that leaves the contig at these ends lies beside the region."""
    faced = [end.at if end.is_right else end.at - 1 for end in ends]
    return min(faced) < reference.end and reference.start <= max(faced)


class Coverage:
    """Of one line, held as the places where it changes."""

    def __init__(self) -> None:
        self.starts: Counter[int] = Counter()
        self.ends: Counter[int] = Counter()
        self._places: list[int] = []
        self._depths: list[int] = []

    def add(self, segment: Segment) -> None:
        self.starts[segment.start] += 1
        self.ends[segment.end] += 1
        self._places = []

    def runs(self, start: int, end: int) -> Iterator[tuple[int, int, int]]:
        """The start, end and depth of each level part of a range."""
        if not self._places:
            self._places = [-1, *sorted({*self.starts, *self.ends})]
            self._depths = list(accumulate(self.starts[at] - self.ends[at] for at in self._places))
        first, last = bisect_right(self._places, start), bisect_right(self._places, end - 1)
        for number, run in enumerate(pairwise([start, *self._places[first:last], end]), first - 1):
            yield *run, self._depths[max(number, 0)]

    def bases(self, start: int, end: int) -> int:
        return sum((stop - at) * depth for at, stop, depth in self.runs(start, end))

    def depth(self, at: int) -> int:
        return self.bases(at, at + 1)

    def crossing(self, boundary: int) -> int:
        """How many reads go straight over a boundary."""
        return self.depth(boundary) - self.starts[boundary]


class Pileup:
    def __init__(self, name: str, reads: Iterable[Read], reference: Reference, most: int) -> None:
        self.name = name
        self.count = 0
        self.coverage: dict[int, Coverage] = defaultdict(Coverage)
        self.joins: Counter[Join] = Counter()
        self.mismatches: Counter[tuple[int, int]] = Counter()
        self.sample: list[Course] = []
        for read in reads:
            if read.path and self._count(course := Course(read, reference), reference):
                self.sample.append(course)
                if len(self.sample) > 2 * most:
                    self._thin(most)
        self._thin(most)

    def _count(self, course: Course, reference: Reference) -> bool:
        """Tells whether the read has anything to show."""
        parts = list(zip(course.segments, course.in_view, strict=True))
        joins = [
            (min(a.exit, b.entry), max(a.exit, b.entry))
            for (a, sees_a), (b, sees_b) in pairwise(parts)
            if (
                _touches([a.exit, b.entry], reference)
                if a.line == b.line == REFERENCE
                else (sees_a or a.line == REFERENCE) and (sees_b or b.line == REFERENCE)
            )
        ]
        if not joins and not any(course.in_view):
            return False
        self.count += 1
        self.joins.update(set(joins))
        for segment, is_in_view in parts:
            if is_in_view or segment.line == REFERENCE:
                self.coverage[segment.line].add(segment)
        for code, length, aligned, _ in course.edits():
            for at in range(aligned, aligned + length) if code == "X" else ():
                if course.in_view[course.segment_number(at)]:
                    self.mismatches[course.base(at)[:2]] += 1
        return True

    def _thin(self, most: int) -> None:
        self.sample = sorted(self.sample, key=_lot)[:most]


def _lot(course: Course) -> tuple[bytes, int, int, list[Segment]]:
    """By name, so that every input shows the same fragments, in whatever order it has them."""
    read = course.read
    digest = blake2b(encode_text(read.name), digest_size=8).digest()
    return digest, read.number or 0, read.flags, course.segments
