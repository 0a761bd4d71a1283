"""The ruler, the reference, and the alleles that hang below it."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from tagfmt.report.locus import shapes
from tagfmt.report.locus.alleles import Allele, find_alleles, spelled
from tagfmt.report.locus.layout import Layout, Piece
from tagfmt.report.locus.pileup import Pileup
from tagfmt.report.locus.reference import REFERENCE, End, Segment
from tagfmt.report.locus.shapes import box, group, label, stroke, through

_BAR, _ROW, _LETTER = 14, 19, 7
_ROWS_WITH_LABEL, _ROWS_FOR_LABELS = 2, 12


class _Placed(NamedTuple):
    allele: Allele
    row: int
    has_label: bool


def graph_track(layout: Layout, pileups: Sequence[Pileup], top: float) -> tuple[str, float]:
    """The drawing, and where it ends."""
    level = top + 28
    rows = shapes.Rows()
    placed = list(_place(find_alleles(layout, pileups), rows))
    levels = dict.fromkeys(layout.pieces, level)
    drawn = []
    # The lowest come first, so that labels lie over their stems.
    for allele, row, has_label in sorted(placed, key=lambda each: -each.row):
        y = level + 34 + row * _ROW
        levels |= dict.fromkeys(allele.pieces, y)
        parts = [*_shape(allele, layout, level, y), _label(allele, y) if has_label else ""]
        drawn.append(group("allele", parts, _details(allele, pileups)))
    bottom = level + 28 + len(rows) * _ROW if placed else level + 18
    if note := _crowding_note(placed):
        drawn.append(label(shapes.LEFT, bottom + 6, note, shapes.FAINT, 11, "start"))
        bottom += _ROW
    parts = [*_ruler(layout, level), *_links(layout, levels), *drawn, *_backbone(layout, level)]
    return "\n".join(parts), bottom


def _place(alleles: Sequence[Allele], rows: shapes.Rows) -> Iterator[_Placed]:
    """Each in turn gets a label if that fits in the top rows. The rest take what room is left."""
    bare = []
    for allele in alleles:
        left, right = _label_span(allele)
        span = min(left, allele.left - 8), max(right, allele.right + 8)
        if rows.first_free(*span, _ROWS_WITH_LABEL) < _ROWS_FOR_LABELS:
            yield _Placed(allele, rows.take(*span, _ROWS_WITH_LABEL), has_label=True)
        else:
            bare.append(allele)
    for allele in bare:
        yield _Placed(allele, rows.take(allele.left, allele.right), has_label=False)


def _crowding_note(placed: Sequence[_Placed]) -> str:
    bare = sum(not each.has_label for each in placed)
    if not bare:
        return ""
    return (
        f"No room to label {bare:,} of {len(placed):,} alleles:"
        " point at one for its support, or draw a narrower region."
    )


def _ruler(layout: Layout, level: float) -> Iterator[str]:
    reference = layout.reference
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in steps if step * layout.base_width >= 90)
    for position in range(reference.start // step * step + step, reference.end + 1, step):
        for piece in layout.pieces_in(Segment(REFERENCE, position - 1, position)):
            x = sum(piece.span(position - 1, position)) / 2
            yield stroke(through((x, level - 13), (x, level)), shapes.FAINT)
            yield label(x, level - 21, f"{position:,}", shapes.FAINT, 11)


def _backbone(layout: Layout, level: float) -> Iterator[str]:
    reference = layout.reference
    pieces = list(layout.pieces_in(Segment(REFERENCE, reference.start, reference.end)))
    yield stroke(through((pieces[0].left, level), (pieces[-1].right, level)), shapes.BACKBONE, 1.5)
    for piece in pieces:
        place = f"{reference.name}:{piece.segment.start + 1:,}-{piece.segment.end:,}"
        yield group("reference", _bar(piece, layout, level, shapes.BACKBONE), [place])


def _bar(piece: Piece, layout: Layout, y: float, colour: str) -> Iterator[str]:
    yield box(piece.left, piece.right, y, _BAR, colour)
    each = piece.width / piece.segment.length
    if each >= _LETTER:
        ink = shapes.INK if colour == shapes.ALLELES[1] else "#fff"
        for number, base in enumerate(spelled(piece, layout.reference)):
            yield label(piece.left + each * (number + 0.5), y, base, ink, 10.5)


def _shape(allele: Allele, layout: Layout, level: float, y: float) -> Iterator[str]:
    left, right, colour = allele.left, allele.right, allele.colour
    if allele.kind == "detour":
        yield stroke(through((left, y), (right, y)), colour, 1.5)
        for piece in allele.pieces:
            yield from _bar(piece, layout, y, colour)
    elif allele.kind == "inversion":
        yield stroke(_curve(left, level, right, y - _BAR / 2), colour, 1.5)
        yield stroke(_curve(right, level, left, y - _BAR / 2), colour, 1.5)
        yield box(left, right, y, _BAR, colour)
        yield shapes.tip(left, y, _BAR, False, colour)
    else:
        middle, bulge = (left + right) / 2, 14 if allele.kind == "loop" else 0
        inset = 0 if bulge else min(12, (right - left) / 2)
        down = f"C{left - bulge:.2f},{level + 8} {left - bulge:.2f},{y} {left + inset:.2f},{y}"
        up = f"C{right + bulge:.2f},{y} {right + bulge:.2f},{level + 8} {right:.2f},{level}"
        yield stroke(f"M{left:.2f},{level}{down}H{right - inset:.2f}{up}", colour, 2)
        if bulge:
            yield shapes.tip(middle + 3, y, 11, False, colour)


def _curve(x1: float, y1: float, x2: float, y2: float) -> str:
    middle = (y1 + y2) / 2 + 4
    return f"M{x1:.2f},{y1}C{x1:.2f},{middle + 4} {x2:.2f},{middle - 4} {x2:.2f},{y2}"


def _links(layout: Layout, levels: dict[Piece, float]) -> Iterator[str]:
    """The joins to and from pieces off the reference."""

    def points(piece: Piece, end: End) -> tuple[str, str]:
        x, y, way = piece.x(end.at), levels[piece], 1 if piece.faces_right(end) else -1
        if piece.detour is None:
            return f"{x - 7 * way:.2f},{y}", f"{x - 7 * way:.2f},{y + 18}"
        return f"{x:.2f},{y}", f"{x + 7 * way:.2f},{y}"

    for a, b in layout.joins:
        first, second = layout.piece_at(a), layout.piece_at(b)
        if first and second and second.detour is not None:
            (start, out), (stop, back) = points(first, a), points(second, b)
            yield stroke(f"M{start}C{out} {back} {stop}", shapes.allele_colour(second.detour), 1.5)


def _words(allele: Allele) -> tuple[str, str]:
    own, other = (
        " | ".join(f"{reads:,}" for reads in each)
        for each in (allele.support, allele.reference_support)
    )
    return f"{allele.name}: {own}", other and f"ref {other}"


def _label_span(allele: Allele) -> tuple[float, float]:
    half = shapes.label_width(" ".join(_words(allele))) / 2 + 4
    middle = min(max((allele.left + allele.right) / 2, shapes.LEFT + half), shapes.RIGHT - half)
    return middle - half, middle + half


def _label(allele: Allele, y: float) -> str:
    words, aside = _words(allele)
    left, right = _label_span(allele)
    backing = group("middle", [box(left + 4, right - 4, y + 16, 13, "#fff")])
    return backing + label((left + right) / 2, y + 16, words, is_bold=True, aside=aside)


def _details(allele: Allele, pileups: Sequence[Pileup]) -> Iterator[str]:
    yield f"{allele.name} {allele.place}"
    for number, pileup in enumerate(pileups):
        other = (
            f", reference {allele.reference_support[number]:,}" if allele.reference_support else ""
        )
        yield f"{pileup.name}: {allele.support[number]:,}{other}"
