"""One input's depth: on the reference, with that on other alleles stacked above it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate

from tagfmt.report.locus import shapes
from tagfmt.report.locus.layout import Layout, Piece
from tagfmt.report.locus.pileup import Pileup
from tagfmt.report.locus.reference import Segment
from tagfmt.report.locus.shapes import LEFT, RIGHT, label, stroke, through

HEIGHT = 48
_LEAST_MISMATCHING = 0.2

_Levels = list[tuple[float, int]]
"""Each place where the depth changes, and what it is from there on."""


def depth_track(layout: Layout, pileup: Pileup, top: float) -> tuple[str, str]:
    """The drawing, and the labels of its axis."""
    floor = top + HEIGHT
    total = _levels(layout.pieces, pileup)
    on_reference = _levels((piece for piece in layout.pieces if piece.detour is None), pileup)
    peak = max((depth for _, depth in total), default=0)
    scale = HEIGHT / max(peak, 1)
    parts = [
        _area(total, floor, scale, shapes.ALLELES[0], on_reference),
        _area(on_reference, floor, scale, shapes.DEPTH, []),
        *_mismatches(layout, pileup, floor, scale),
        stroke(through((LEFT, floor), (RIGHT, floor)), shapes.FAINT, 0.7),
    ]
    axis = [
        label(LEFT - 8, top + 3, f"{peak:,}" if peak else "", shapes.FAINT, 11, "end"),
        label(LEFT - 8, top + HEIGHT / 2, "depth", shapes.FAINT, 11, "end"),
        label(LEFT - 8, floor - 2, "0", shapes.FAINT, 11, "end"),
    ]
    return shapes.group("depth", parts), "".join(axis)


def _levels(pieces: Iterable[Piece], pileup: Pileup) -> _Levels:
    changes: Counter[float] = Counter()
    for piece in pieces:
        line, start, end, _ = piece.segment
        for low, high, depth in pileup.coverage[line].runs(start, end) if piece.width else ():
            left, right = piece.span(low, high)
            changes[round(left, 2)] += depth
            changes[round(right, 2)] -= depth
    places = sorted(x for x, change in changes.items() if change)
    return list(zip(places, accumulate(changes[x] for x in places), strict=True))


def _area(levels: _Levels, floor: float, scale: float, colour: str, hole: _Levels) -> str:
    """The hole keeps this colour from showing round the edge of what is drawn over it."""
    if levels == hole:
        return ""
    outlines = (
        f"M{LEFT},{floor}" + "".join(f"H{x}V{floor - depth * scale:.1f}" for x, depth in each) + "z"
        for each in (levels, hole)
    )
    return f'<path d="{"".join(outlines)}" fill="{colour}" fill-rule="evenodd"/>'


def _mismatches(layout: Layout, pileup: Pileup, floor: float, scale: float) -> Iterator[str]:
    """Where many reads differ from the graph, which is a variant that it lacks."""
    for (line, at), reads in sorted(pileup.mismatches.items()):
        depth = pileup.coverage[line].depth(at)
        for piece in layout.pieces_in(Segment(line, at, at + 1)):
            if piece.width and reads > 2 and reads >= _LEAST_MISMATCHING * depth:
                left, right = piece.span(at, at + 1)
                top = floor - reads * scale
                outline = through((left, floor), (left, top), (right, top), (right, floor))
                bar = stroke(outline, shapes.MISMATCH, 1, shapes.MISMATCH)
                yield shapes.group("variant", [bar], [f"{reads:,} of {depth:,} reads mismatch"])
