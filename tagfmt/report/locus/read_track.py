"""One input's reads, each along its own path."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from tagfmt.model.bases import other_strand
from tagfmt.report.locus import shapes
from tagfmt.report.locus.layout import Layout, Piece
from tagfmt.report.locus.pileup import Course, Pileup
from tagfmt.report.locus.reference import REFERENCE
from tagfmt.report.locus.shapes import box, stroke, through

_ROOM, _WIDEST_ROW, _NARROWEST_ROW = 380, 12.0, 2.5
_MOST_LANES, _LONGEST_CLIP, _LONGEST_TEXT = 6, 36, 90


@dataclass
class _Run:
    """What one segment of a read has of one piece."""

    segment: int
    piece: Piece
    left: float
    right: float
    goes_right: bool
    lane: int = 0

    @property
    def entry(self) -> float:
        return self.left if self.goes_right else self.right

    @property
    def exit(self) -> float:
        return self.right if self.goes_right else self.left


def read_track(layout: Layout, pileup: Pileup, top: float) -> tuple[str, float, int]:
    """The drawing, where it ends, and how many reads it has."""
    reads = [read for course in pileup.sample if (read := _DrawnRead(course, layout)).runs]
    reads.sort(key=lambda read: (not read.departs, read.span))
    rows = shapes.Rows()
    firsts = [rows.take(*read.span, read.lanes) for read in reads]
    pitch = max(min(_ROOM / max(len(rows), 1), _WIDEST_ROW), _NARROWEST_ROW)
    drawn = (read.svg(top + pitch * row, pitch) for read, row in zip(reads, firsts, strict=True))
    return "\n".join(drawn), top + pitch * len(rows), len(reads)


def shortest_indel(layout: Layout) -> int:
    """In a wide region, the small errors of long reads would hide all else."""
    return max(int(1.5 / layout.base_width), 1)


class _DrawnRead:
    def __init__(self, course: Course, layout: Layout) -> None:
        self._course, self._layout = course, layout
        self.runs = list(self._find_runs())
        self._runs_of: dict[int, list[_Run]] = defaultdict(list)
        for run in self.runs:
            self._runs_of[run.segment].append(run)
        self.lanes = self._assign_lanes()
        self._goes_right = self._main_direction()
        self._is_turned = bool(course.read.flags & 0x10)
        self._top = self._pitch = self._height = 0.0

    @property
    def departs(self) -> bool:
        """Whether it takes an allele of the graph track. Such reads are put together, on top."""
        joins = (tuple(sorted((a.exit, b.entry))) for a, b in pairwise(self._course.segments))
        return any(run.piece.detour is not None for run in self.runs) or any(
            join in self._layout.joins for join in joins
        )

    @property
    def span(self) -> tuple[float, float]:
        places = [x for run in self.runs for x in (run.left, run.right)]
        places += [x for _, *ends in self._clips() for x in ends]
        return min(places) - 5, max(places) + 5

    def svg(self, top: float, pitch: float) -> str:
        self._top, self._pitch, self._height = top, pitch, pitch * 0.8
        parts = [
            *(self._link(a, b) for a, b in pairwise(self.runs)),
            *self._bodies(),
            *(box(a, b, self._y(run), self._height, shapes.CLIP) for run, a, b in self._clips()),
            *self._tip(),
            *self._marks(),
        ]
        return shapes.group("read", parts, self._details(), is_pale=self._course.read.mapq == 0)

    def _find_runs(self) -> Iterator[_Run]:
        for number, segment in enumerate(self._course.segments):
            is_wanted = segment.line == REFERENCE or self._course.in_view[number]
            pieces = list(self._layout.pieces_in(segment)) if is_wanted else []
            for piece in pieces[::-1] if segment.is_reverse else pieces:
                own = piece.segment
                span = piece.span(max(segment.start, own.start), min(segment.end, own.end))
                yield _Run(number, piece, *span, segment.is_reverse == own.is_reverse)

    def _assign_lanes(self) -> int:
        """A read that comes back over its own track, as round a loop, goes on a row lower."""
        lane = 0
        passed: list[_Run] = []
        for run in self.runs:
            if any(min(run.right, old.right) - max(run.left, old.left) > 0.01 for old in passed):
                lane, passed = min(lane + 1, _MOST_LANES - 1), []
            run.lane = lane
            passed = [*passed[-50:], run]  # long reads have thousands, and loops are local
        return lane + 1

    def _main_direction(self) -> bool:
        """That of the part outside an inversion, which lies between the two ends of its join."""
        for a, b in pairwise(self.runs):
            if a.goes_right != b.goes_right:
                before, after = (self._course.segments[run.segment] for run in (a, b))
                # Beyond the picture's edge all places are one, and only positions tell.
                return (a.exit, before.exit.at) < (b.entry, after.entry.at)
        return bool(self.runs) and self.runs[0].goes_right

    def _y(self, run: _Run) -> float:
        lane = run.lane if self._goes_right else self.lanes - 1 - run.lane
        return self._top + self._pitch * (lane + 0.5)

    def _colour(self, run: _Run) -> str:
        if run.piece.detour is not None:
            return shapes.allele_colour(run.piece.detour)
        if run.goes_right != self._goes_right:
            return shapes.INVERSION
        return shapes.FORWARD if self._goes_right != self._is_turned else shapes.REVERSE

    def _bodies(self) -> Iterator[str]:
        """Runs that meet are one box, or seams would show between them."""
        boxes: list[tuple[float, float, float, str]] = []
        unseen = (shortest_indel(self._layout) - 0.5) * self._layout.base_width
        for run in sorted(self.runs, key=lambda run: (run.lane, run.left, run.right)):
            left, style = run.left, (self._y(run), self._colour(run))
            if boxes and boxes[-1][2:] == style and left - boxes[-1][1] < unseen:
                left = boxes.pop()[0]
            boxes.append((left, run.right, *style))
        return (box(a, b, y, self._height, colour) for a, b, y, colour in boxes if a < b)

    def _link(self, a: _Run, b: _Run) -> str:
        start, end = (a.exit, self._y(a)), (b.entry, self._y(b))
        gap = b.entry - a.exit if a.goes_right else a.exit - b.entry
        width = min(self._height / 2, 1.4)
        if a.goes_right != b.goes_right:
            return stroke(through(start, end), shapes.INVERSION, width)
        if gap < -0.01:
            between = (start[1] + end[1]) / 2
            turns = (a.exit, between), (b.entry, between)
            return stroke(through(start, *turns, end), shapes.LOOP, 1.3 * width)
        if gap < (shortest_indel(self._layout) - 0.5) * self._layout.base_width:
            return ""
        if a.segment != b.segment and a.piece.detour == b.piece.detour:
            return stroke(through(start, end), shapes.INK, width)
        return stroke(through(start, end), shapes.DEPTH, width / 2)

    def _outer_run(self, is_last: bool) -> _Run | None:
        """The one with an end of the read, unless that is out of the picture."""
        run = self.runs[-1 if is_last else 0]
        is_end = run.segment == (len(self._course.segments) - 1 if is_last else 0)
        return run if is_end and run.piece.width else None

    def _clips(self) -> Iterator[tuple[_Run, float, float]]:
        for code, length, aligned, _ in self._course.edits():
            if code in "SH" and (run := self._outer_run(is_last=aligned > 0)):
                width = min(max(length * self._layout.base_width, 2), _LONGEST_CLIP)
                if run.goes_right == (aligned > 0):
                    yield run, run.right, min(run.right + width, shapes.RIGHT)
                else:
                    yield run, max(run.left - width, shapes.LEFT), run.left

    def _tip(self) -> Iterator[str]:
        if run := self._outer_run(is_last=not self._is_turned):
            points_right = run.goes_right != self._is_turned
            x, colour = run.right if points_right else run.left, self._colour(run)
            for _, left, right in self._clips():
                if x == (left if points_right else right):
                    x, colour = right if points_right else left, shapes.CLIP
            yield shapes.tip(x, self._y(run), self._height, points_right, colour)

    def _marks(self) -> Iterator[str]:
        mismatches, others = [], []
        for code, length, aligned, in_read in self._course.edits():
            if code == "I" and length >= shortest_indel(self._layout):
                for run, left, right in self._place(aligned):
                    x = left if run.goes_right else right
                    others.append(shapes.insertion(x, self._y(run), self._height))
            for offset in range(length if code == "X" else 0):
                for run, left, right in self._place(aligned + offset):
                    top = self._y(run) - self._height / 2
                    mismatches.append(
                        f"M{left:.2f},{top:.1f}H{right:.2f}v{self._height:.1f}H{left:.2f}z"
                    )
                    others += self._letter(run, left, right, in_read + offset)
        if mismatches:
            weight = min(max(2 * self._layout.base_width, 0.25), 0.8)
            yield stroke("".join(mismatches), shapes.MISMATCH, weight, shapes.MISMATCH)
        yield from others

    def _place(self, aligned: int) -> Iterator[tuple[_Run, float, float]]:
        base = self._course.base(aligned)
        for run in self._runs_of.get(self._course.segment_number(aligned), ()):
            if run.piece.width and run.piece.segment.start <= base.start < run.piece.segment.end:
                yield run, *run.piece.span(base.start, base.end)

    def _letter(self, run: _Run, left: float, right: float, in_read: int) -> Iterator[str]:
        base = self._course.read.seq[in_read : in_read + 1]
        if min(right - left, self._height) >= 6.5 and base.isalpha():
            base = base if run.goes_right else other_strand(base)
            yield shapes.label((left + right) / 2, self._y(run), base, "#fff", self._height)

    def _details(self) -> Iterator[str]:
        read = self._course.read
        strand = "forward" if self._goes_right != self._is_turned else "reverse"
        yield read.name if read.number is None else f"{read.name} (read {read.number + 1})"
        yield f"{strand}, MAPQ {'*' if read.mapq is None else f'{read.mapq:g}'}, flags {read.flags}"
        yield _brief("path " + ",".join(":".join(map(str, step)) for step in read.path[:30]))
        yield _brief("CIGAR " + "".join(f"{length}{code}" for length, code in read.cigar[:60]))


def _brief(words: str) -> str:
    return words if len(words) <= _LONGEST_TEXT else f"{words[: _LONGEST_TEXT - 3]}..."
