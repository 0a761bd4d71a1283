"""The ways in which reads depart from the reference, and how many reads take each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tagfmt.model.bases import other_strand
from tagfmt.report.locus import shapes
from tagfmt.report.locus.layout import Detour, Layout, Piece
from tagfmt.report.locus.pileup import Join, Pileup
from tagfmt.report.locus.reference import REFERENCE, End, Reference

_LONGEST_SPELLED = 8
_JUMP_COLOURS = {"deletion": shapes.INK, "inversion": shapes.INVERSION, "loop": shapes.LOOP}


class Allele(NamedTuple):
    kind: str
    """Either "detour", or one of the jumps along the reference."""
    name: str
    place: str
    colour: str
    left: float
    right: float
    support: list[int]
    """For each input."""
    reference_support: list[int]
    """Empty where no part of the reference is its counterpart."""
    pieces: Sequence[Piece] = ()


def find_alleles(layout: Layout, pileups: Sequence[Pileup]) -> list[Allele]:
    """The best supported first."""
    detours = (_detour(each, n, layout.reference, pileups) for n, each in enumerate(layout.detours))
    return sorted([*detours, *_jumps(layout, pileups)], key=lambda each: -sum(each.support))


def _detour(detour: Detour, number: int, reference: Reference, pileups: Sequence[Pileup]) -> Allele:
    segments = [piece.segment for piece in detour.pieces]
    bases = [sum(each.coverage[s.line].bases(s.start, s.end) for s in segments) for each in pileups]
    replaced = _replaced(detour.forks)
    names = dict.fromkeys(reference.sequence_name(segment.line) for segment in segments)
    return Allele(
        "detour",
        _detour_name(detour, replaced, reference),
        "on " + ", ".join(list(names)[:12]) + (", ..." if len(names) > 12 else ""),
        shapes.allele_colour(number),
        detour.pieces[0].left,
        detour.pieces[-1].right,
        [_mean(count, detour.length) for count in bases],
        [] if replaced is None else [_depth_over(replaced, pileup) for pileup in pileups],
        detour.pieces,
    )


def _replaced(forks: Sequence[End]) -> range | None:
    if len(forks) < 2 or any(fork.line != REFERENCE for fork in forks):
        return None
    before, after = sorted(forks, key=lambda fork: not fork.is_right)
    is_bubble = before.is_right and not after.is_right and before.at <= after.at
    return range(before.at, after.at) if is_bubble else None


def _detour_name(detour: Detour, replaced: range | None, reference: Reference) -> str:
    name = f"{detour.length:,} bp"
    if len(detour.forks) < 2:
        return f"≥{name}"
    if detour.length <= _LONGEST_SPELLED:
        name = "".join(spelled(piece, reference) for piece in detour.pieces)
        if replaced and len(replaced) != detour.length:  # or it would pass for a substitution
            name += f" for {len(replaced):,} bp"
    return f"+{name}" if replaced is not None and not replaced else name


def spelled(piece: Piece, reference: Reference) -> str:
    """Its bases as they lie in the picture."""
    bases = reference.bases(piece.segment)
    return other_strand(bases) if piece.segment.is_reverse else bases


def _depth_over(replaced: range, pileup: Pileup) -> int:
    coverage = pileup.coverage[REFERENCE]
    if not replaced:
        return coverage.crossing(replaced.start)
    return _mean(coverage.bases(replaced.start, replaced.stop), len(replaced))


def _mean(bases: int, length: int) -> int:
    return max(round(bases / length), 1) if bases else 0


def _jumps(layout: Layout, pileups: Sequence[Pileup]) -> Iterator[Allele]:
    sites: dict[tuple[str, int, int], list[Join]] = defaultdict(list)
    for a, b in layout.joins:
        if a.line == b.line == REFERENCE:
            kind = "inversion" if a.is_right == b.is_right else "deletion" if a.is_right else "loop"
            sites[kind, a.at, b.at].append((a, b))  # an inversion has a join at each end
    for (kind, start, end), joins in sites.items():
        first = layout.piece_at(End(REFERENCE, start, False))
        last = layout.piece_at(End(REFERENCE, end, True))
        if first and last:
            best = [max(joins, key=pileup.joins.__getitem__) for pileup in pileups]
            pairs = list(zip(pileups, best, strict=True))
            straight = [_going_straight(join, pileup, layout.reference) for pileup, join in pairs]
            yield Allele(
                kind,
                f"{end - start:,} bp {kind}",
                f"at {start + 1:,}-{end:,}",
                _JUMP_COLOURS[kind],
                first.x(start),
                last.x(end),
                [pileup.joins[join] for pileup, join in pairs],
                [] if kind == "loop" else straight,  # even those that go round go on in the end
            )


def _going_straight(join: Join, pileup: Pileup, reference: Reference) -> int:
    """Counted where a read chooses between a jump and the reference."""
    fork = join[0].at if join[0].is_right else join[1].at
    return pileup.coverage[REFERENCE].crossing(reference.nearest_in_view(fork))
