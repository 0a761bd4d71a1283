"""The picture's measures and colours, and SVG elements. Every `words` is escaped here."""

from collections.abc import Iterable

from tagfmt.report.markup import text

WIDTH, LEFT, RIGHT = 1200, 64, 1160

# Okabe and Ito's colours, which stay apart under every common kind of colour blindness.
ALLELES = ("#0072b2", "#56b4e9")
INVERSION, LOOP, MISMATCH, CLIP = "#cc79a7", "#009e73", "#d55e00", "#f0c532"
INK, FAINT, BACKBONE, DEPTH = "#1c1c1c", "#666666", "#4d5560", "#b9bfc7"
FORWARD, REVERSE = "#b9c2cd", "#dfd4c0"


def allele_colour(detour: int) -> str:
    """Neighbours differ, so that two alleles of one site can be told apart in the reads."""
    return ALLELES[detour % len(ALLELES)]


def box(left: float, right: float, middle: float, height: float, colour: str) -> str:
    return (
        f'<rect x="{left:.2f}" y="{middle - height / 2:.2f}" width="{right - left:.2f}"'
        f' height="{height:.2f}" fill="{colour}"/>'
    )


def stroke(path: str, colour: str, width: float = 1, fill: str = "none") -> str:
    return f'<path d="{path}" fill="{fill}" stroke="{colour}" stroke-width="{width:.2f}"/>'


def through(*points: tuple[float, float]) -> str:
    return "M" + " ".join(f"{x:.2f},{y:.2f}" for x, y in points)


def tip(x: float, middle: float, height: float, points_right: bool, colour: str) -> str:
    length = min(max(height * 0.6, 3), 6) * (1 if points_right else -1)
    outline = through((x, middle - height / 2), (x + length, middle), (x, middle + height / 2))
    return f'<path class="{"start" if points_right else "end"}" d="{outline}z" fill="{colour}"/>'


def insertion(x: float, middle: float, height: float) -> str:
    top = middle - height / 2
    beam = f"M{x - 1.5:.2f},{top:.2f}h3m-1.5,0v{height:.2f}m-1.5,0h3"
    return f'<path class="middle" d="{beam}" fill="none" stroke="{INK}" stroke-width="1"/>'


def label(
    x: float,
    middle: float,
    words: str,
    colour: str = INK,
    size: float = 12,
    anchor: str = "middle",
    *,
    is_bold: bool = False,
    aside: str = "",
) -> str:
    """Spaces are marked to be kept, or librsvg would drop those at the ends of each part."""
    weight = ' font-weight="bold"' if is_bold else ""
    after = f'<tspan fill="{FAINT}" font-weight="normal"> {text(aside)}</tspan>' if aside else ""
    return (
        f'<text class="{anchor}" x="{x:.2f}" y="{middle + 0.36 * size:.2f}" font-size="{size:.3g}"'
        f' text-anchor="{anchor}" fill="{colour}"{weight} xml:space="preserve">'
        f"{text(words)}{after}</text>"
    )


def label_width(words: str, size: float = 12) -> float:
    """An estimate, as the font is the viewer's."""
    return 0.55 * size * len(words)


def group(
    kind: str, parts: Iterable[str], details: Iterable[str] = (), is_pale: bool = False
) -> str:
    """`details` are the lines that show on hover."""
    title = "\n".join(map(text, details))
    opacity = ' opacity="0.4"' if is_pale else ""
    heading = f"<title>{title}</title>" if title else ""
    return f'<g class="{kind}"{opacity}>{heading}{"".join(parts)}</g>'


class Rows:
    """Puts things in the topmost rows that have room for them."""

    def __init__(self) -> None:
        self._taken: list[int] = []  # a bit for each pixel

    def __len__(self) -> int:
        return len(self._taken)

    def first_free(self, left: float, right: float, count: int = 1) -> int:
        pixels, rows = _pixels(left, right), range(len(self) + 1)
        return next(n for n in rows if not any(row & pixels for row in self._taken[n : n + count]))

    def take(self, left: float, right: float, count: int = 1) -> int:
        first = self.first_free(left, right, count)
        self._taken += [0] * (first + count - len(self))
        for row in range(first, first + count):
            self._taken[row] |= _pixels(left, right)
        return first


def _pixels(left: float, right: float) -> int:
    return (2 << max(int(right), 0)) - (1 << max(int(left), 0))
