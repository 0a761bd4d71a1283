"""Where each base goes, from left to right.

An allele lies beside the bases that it replaces, and the reference parts to make room for one that
is longer. Short pieces are widened, so that a SNP can be seen in a region of thousands of bases.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from tagfmt.report.locus.pileup import Join, Pileup
from tagfmt.report.locus.reference import FLANK, REFERENCE, End, Reference, Segment
from tagfmt.report.locus.shapes import LEFT, RIGHT

_LEAST_READS, _LEAST_SHARE = 3, 0.15
_LEAST_PIECE, _MOST_DETOUR, _MOST_LOOSE_END = 1 / 110, 0.6, 0.2  # of the region's length
_LONGEST_HOLE = 1000


@dataclass(eq=False)
class Piece:
    """A segment with no join inside it; reverse if its bases run from right to left."""

    segment: Segment
    width: float = 0
    left: float = 0
    order: tuple[int, ...] = ()
    """Empty until it has a place. A piece comes after all those that its place depends on."""
    follows: list[Piece] = field(default_factory=list)
    precedes: Piece | None = None
    """For a piece that is held from the right alone."""
    detour: int | None = None

    @property
    def right(self) -> float:
        return self.left + self.width

    def x(self, at: int) -> float:
        share = (at - self.segment.start) / self.segment.length
        return self.left + self.width * (1 - share if self.segment.is_reverse else share)

    def span(self, start: int, end: int) -> tuple[float, float]:
        a, b = self.x(start), self.x(end)
        return min(a, b), max(a, b)

    def faces_right(self, end: End) -> bool:
        return end.is_right != self.segment.is_reverse


class Detour(NamedTuple):
    """Pieces off the reference that reads pass in a row, and the ends that they hang from."""

    pieces: list[Piece]
    forks: list[End]

    @property
    def length(self) -> int:
        return sum(piece.segment.length for piece in self.pieces)


class Layout:
    def __init__(self, reference: Reference, pileups: Sequence[Pileup]) -> None:
        self.reference = reference
        self.joins = _notable_joins(reference, pileups)
        self.detours: list[Detour] = []
        self._lines = _cut_lines(reference, pileups, self.joins)
        self._least = reference.length * min(_LEAST_PIECE, 0.4 / len(self._lines[REFERENCE]))
        self._neighbours: dict[End, list[End]] = defaultdict(list)
        for (a, b), _ in self.joins.most_common():
            self._neighbours[a].append(b)
            self._neighbours[b].append(a)
        self._link_within_lines()
        self._hang_detours(self._line_up_reference())
        self.pieces = [piece for line in self._lines.values() for piece in line if piece.order]
        self.base_width = self._spread()

    def piece_at(self, end: End) -> Piece | None:
        """The one that has the base inside an end, if it has a place."""
        base = end.at - end.is_right
        return next(self.pieces_in(Segment(end.line, base, base + 1)), None)

    def pieces_in(self, segment: Segment) -> Iterator[Piece]:
        return (piece for piece in self._overlapping(segment) if piece.order)

    def _overlapping(self, segment: Segment) -> Iterator[Piece]:
        line = self._lines.get(segment.line, [])
        number = bisect_right(line, segment.start, key=lambda piece: piece.segment.end)
        while number < len(line) and line[number].segment.start < segment.end:
            yield line[number]
            number += 1

    def _link_within_lines(self) -> None:
        for line, pieces in self._lines.items():
            for a, b in pairwise(pieces if line != REFERENCE else ()):
                if a.segment.end == b.segment.start:
                    self._neighbours[a.segment.exit].insert(0, b.segment.entry)
                    self._neighbours[b.segment.entry].insert(0, a.segment.exit)

    def _line_up_reference(self) -> list[Piece]:
        pieces = self._lines[REFERENCE]
        for number, piece in enumerate(pieces):
            piece.order, piece.follows = (number,), pieces[max(number - 1, 0) : number]
        for piece in pieces[1:-1]:  # the flanks keep no width, and so stand for the edges
            piece.width = max(piece.segment.length, self._least)
        return list(pieces)

    def _hang_detours(self, placed: list[Piece]) -> None:
        """Each from the fork that most of its reads take, if that has a place; else from any."""
        for takes_any in (False, True):
            for piece in placed:  # which grows, so that detours get their own
                for fork in self._forks_of(piece):
                    for free, entry in self._free_neighbours(fork):
                        if takes_any or self._neighbours[entry][0] == fork:
                            pieces = self._walk_from(free, entry, piece)
                            self._hang(pieces, fork, piece)
                            placed += pieces

    def _forks_of(self, piece: Piece) -> list[End]:
        if piece.width:
            return [piece.segment.exit, piece.segment.entry]
        ends = sorted(end for end in self._neighbours if end.line == REFERENCE)
        return [end for end in ends if self.piece_at(end) is piece]

    def _walk_from(self, first: Piece, entry: End, anchor: Piece) -> list[Piece]:
        """Claim free pieces along the best-supported joins, each turned the way it is walked."""
        pieces: list[Piece] = []
        found: tuple[Piece, End] | None = first, entry
        while found:
            piece, entry = found
            piece.segment = piece.segment._replace(is_reverse=entry.is_right)
            piece.order = (*anchor.order, len(self.detours), len(pieces))
            piece.detour = len(self.detours)
            pieces.append(piece)
            found = next(self._free_neighbours(piece.segment.exit), None)
        return pieces

    def _free_neighbours(self, end: End) -> Iterator[tuple[Piece, End]]:
        for other in self._neighbours.get(end, ()):
            base = other.at - other.is_right
            for piece in self._overlapping(Segment(other.line, base, base + 1)):
                if not piece.order:
                    yield piece, other

    def _hang(self, pieces: list[Piece], fork: End, anchor: Piece) -> None:
        onward = self._neighbours.get(pieces[-1].segment.exit, [])
        forks = [fork, *[end for end in onward if self.piece_at(end) not in (None, *pieces)][:1]]
        for before, piece in pairwise([anchor, *pieces]):
            if anchor.faces_right(fork):
                piece.follows.append(before)
            else:
                piece.segment, piece.precedes = piece.segment.turned(), before
        rejoined = self.piece_at(forks[-1])
        is_closed = False
        if rejoined and anchor.faces_right(fork) and not rejoined.faces_right(forks[-1]):
            is_closed = pieces[-1].order < rejoined.order
            rejoined.follows += pieces[-1:] if is_closed else []
        detour = Detour(pieces if anchor.faces_right(fork) else pieces[::-1], forks)
        room = self.reference.length * (_MOST_DETOUR if is_closed else _MOST_LOOSE_END)
        width = min(max(detour.length, self._least), max(room, 1))
        for piece in pieces:
            piece.width = max(width * piece.segment.length / detour.length, self._least / 2)
        self.detours.append(detour)

    def _spread(self) -> float:
        """Turn widths in bases into places on the page, and tell the width of a plain base."""
        for piece in sorted(self.pieces, key=lambda piece: piece.order):
            if piece.precedes:
                piece.left = piece.precedes.left - piece.width
            else:
                piece.left = max((before.right for before in piece.follows), default=0)
        origin = min(piece.left for piece in self.pieces)
        scale = (RIGHT - LEFT) / (max(piece.right for piece in self.pieces) - origin)
        for piece in self.pieces:
            piece.left, piece.width = LEFT + (piece.left - origin) * scale, piece.width * scale
        return scale


def _notable_joins(reference: Reference, pileups: Sequence[Pileup]) -> Counter[Join]:
    """In TAG every deletion is a jump, so those that look like one read's error are left out."""
    joins = Counter(dict(sorted(sum((each.joins for each in pileups), Counter()).items())))
    notable: Counter[Join] = Counter()
    held: set[End] = set()
    for join, reads in joins.most_common():
        whole = [end for end in join if reference.ends_sequence(end)]
        holds_allele = any(end.line != REFERENCE and end not in held for end in whole)
        is_common = any(_is_common(join, each, reference) for each in pileups)
        if len(whole) == 2 or holds_allele or is_common:
            notable[join] = reads
            held.update(join)
    return notable


def _is_common(join: Join, pileup: Pileup, reference: Reference) -> bool:
    seen = [
        end._replace(at=reference.nearest_in_view(end.at)) for end in join if end.line == REFERENCE
    ]
    depths = (pileup.coverage[end.line].depth(end.at - end.is_right) for end in (*join, *seen))
    return pileup.joins[join] >= max(_LEAST_READS, _LEAST_SHARE * max(depths))


def _cut_lines(
    reference: Reference, pileups: Sequence[Pileup], joins: Counter[Join]
) -> dict[int, list[Piece]]:
    cuts = defaultdict(set)
    for end in (end for join in joins for end in join):
        cuts[end.line].add(end.at)
    start, stop = reference.start, reference.end
    ranges = {REFERENCE: [(start, stop)]}
    for line in sorted({line for each in pileups for line in each.coverage} - {REFERENCE}):
        ranges[line] = _covered(line, pileups)
    lines = {
        line: [
            Piece(Segment(line, *part))
            for low, high in covered
            for part in pairwise([low, *sorted(at for at in cuts[line] if low < at < high), high])
        ]
        for line, covered in ranges.items()
    }
    lines[REFERENCE].insert(0, Piece(Segment(REFERENCE, start - FLANK, start)))
    lines[REFERENCE].append(Piece(Segment(REFERENCE, stop, stop + FLANK)))
    return lines


def _covered(line: int, pileups: Sequence[Pileup]) -> list[tuple[int, int]]:
    """The ranges of a sequence that reads visit, with short holes filled."""
    coverages = [each.coverage[line] for each in pileups if line in each.coverage]
    runs = (run for each in coverages for run in each.runs(0, max(each.ends, default=1)))
    ranges: list[tuple[int, int]] = []
    for start, end in sorted(run[:2] for run in runs if run[2]):
        if ranges and start <= ranges[-1][1] + _LONGEST_HOLE:
            ranges[-1] = ranges[-1][0], max(ranges[-1][1], end)
        else:
            ranges.append((start, end))
    return ranges
