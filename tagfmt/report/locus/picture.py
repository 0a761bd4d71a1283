"""The whole picture: a title, the tracks one below another, and a legend."""

from collections.abc import Iterator, Sequence

from tagfmt.report.locus import depth_track, shapes
from tagfmt.report.locus.graph_track import graph_track
from tagfmt.report.locus.layout import Layout
from tagfmt.report.locus.pileup import Pileup
from tagfmt.report.locus.read_track import read_track, shortest_indel
from tagfmt.report.locus.reference import Reference
from tagfmt.report.locus.shapes import LEFT, WIDTH, box, label, stroke, through
from tagfmt.report.markup import text


def title(reference: Reference) -> str:
    return f"{reference.name}:{reference.start + 1:,}-{reference.end:,}"


def picture(reference: Reference, pileups: Sequence[Pileup]) -> str:
    """As SVG. All that has a place along the reference is in the group that the page zooms."""
    layout = Layout(reference, pileups)
    size = f"{reference.length:,} bp"
    fixed = [label(LEFT, 24, title(reference), size=17, anchor="start", is_bold=True, aside=size)]
    graph, y = graph_track(layout, pileups, 48)
    tracks = [graph]
    for pileup in pileups:
        depth, axis = depth_track.depth_track(layout, pileup, y + 28)
        reads, bottom, drawn = read_track(layout, pileup, y + 34 + depth_track.HEIGHT)
        tracks += [depth, reads]
        fixed += [axis, _heading(pileup, drawn, y + 12)]
        y = bottom + 12
    fixed += _legend(y + 16)
    for note in _notes(layout, pileups):
        fixed.append(label(LEFT, y + 40, note, shapes.FAINT, 11, "start"))
        y += 16
    height = round(y + 44)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}"'
            f' viewBox="0 0 {WIDTH} {height}" font-family="Helvetica, Arial, sans-serif"'
            f' role="img" aria-label="Reads at {text(title(reference))}">',
            box(0, WIDTH, height / 2, height, "#fff"),
            f'<clipPath id="view">{box(LEFT - 7, WIDTH, height / 2, height, "#000")}</clipPath>',
            '<g class="view"><g id="tracks">',
            *tracks,
            "</g></g>",
            *fixed,
            "</svg>\n",
        ]
    )


def _heading(pileup: Pileup, drawn: int, y: float) -> str:
    sampled = len(pileup.sample)
    words = {0: "no reads here", 1: "1 read"}.get(pileup.count, f"{pileup.count:,} reads")
    if sampled < pileup.count:
        words += f"; a sample of {sampled:,} is drawn, but depth and support count all"
    if drawn < sampled:
        words += f"; {sampled - drawn:,} not drawn, as no read joins their nodes to this region"
    return label(LEFT, y, pileup.name, size=13, anchor="start", is_bold=True, aside=f"· {words}")


def _legend(y: float) -> Iterator[str]:
    x: float = LEFT
    for words, key in _keys(y):
        yield f'<g transform="translate({x:.0f})">{key}{label(28, y, words, anchor="start")}</g>'
        x += 56 + shapes.label_width(words)


def _keys(y: float) -> list[tuple[str, str]]:
    def bar(colour: str, left: float = 0, right: float = 22) -> str:
        return box(left, right, y, 9, colour)

    read, line = bar(shapes.FORWARD), through((0, y), (22, y))
    return [
        ("forward", bar(shapes.FORWARD, 0, 17) + shapes.tip(17, y, 9, True, shapes.FORWARD)),
        ("reverse", bar(shapes.REVERSE, 5) + shapes.tip(5, y, 9, False, shapes.REVERSE)),
        ("MAPQ 0", shapes.group("key", [read], is_pale=True)),
        ("other allele", bar(shapes.ALLELES[0], 0, 11) + bar(shapes.ALLELES[1], 11)),
        ("inversion", bar(shapes.INVERSION)),
        ("loop", stroke(line, shapes.LOOP, 2)),
        ("deletion", stroke(line, shapes.INK, 1.4)),
        ("mismatch", read + bar(shapes.MISMATCH, 9, 13)),
        ("insertion", read + shapes.insertion(11, y, 9)),
        ("clip", read + bar(shapes.CLIP, 11)),
    ]


def _notes(layout: Layout, pileups: Sequence[Pileup]) -> Iterator[str]:
    if layout.joins:
        order = ", for each input in turn" if len(pileups) > 1 else ""
        yield (
            f"Numbers are the depth on an allele, and on the reference in its place{order}."
            " Very short and very long alleles are not to scale."
        )
    if (shortest := shortest_indel(layout)) > 1:
        yield f"Insertions and deletions of under {shortest} bases are not marked in the reads."
