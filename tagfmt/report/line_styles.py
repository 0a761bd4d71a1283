"""What tells one aligner from another: marker and dashes too, as colour alone may not be seen."""

from dataclasses import dataclass
from typing import Any

from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

# From Okabe and Ito's palette for colour-blind readers, without the yellow that fades on paper.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#222222", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "os^DvPX<>p"
_DASHES = ((), (4, 2), (1, 1.5), (6, 1.5, 1, 1.5), (8, 3), (3, 1.5, 1, 1.5, 1, 1.5))
_LINE_WIDTH = 1.5


@dataclass(frozen=True)
class LineStyle:
    colour: str
    marker: str
    dashes: tuple[float, ...]

    @classmethod
    def nth(cls, index: int) -> "LineStyle":
        """The three lists differ in length, so that 210 styles pass before one repeats."""
        return cls(
            _COLOURS[index % len(_COLOURS)],
            _MARKERS[index % len(_MARKERS)],
            _DASHES[index % len(_DASHES)],
        )

    def line(self) -> dict[str, Any]:
        """As arguments of matplotlib's `plot`."""
        return {
            "color": self.colour,
            "marker": self.marker,
            "linestyle": (0, self.dashes) if self.dashes else "solid",
            "linewidth": _LINE_WIDTH,
        }

    def key(self) -> str:
        """A sample of the line, as SVG to stand beside a name."""
        marker = MarkerStyle(self.marker)
        to_pixels = marker.get_transform() + Affine2D().scale(7, -7)
        outline: Any = marker.get_path().to_polygons(to_pixels)[0]
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in outline)
        dashes = " ".join(f"{length * _LINE_WIDTH:g}" for length in self.dashes) or "none"
        return (
            '<svg class="key" viewBox="-22 -6 44 12" aria-hidden="true">'
            f'<path d="M-22 0H22" stroke="{self.colour}" stroke-width="{_LINE_WIDTH}"'
            f' stroke-dasharray="{dashes}"/>'
            f'<polygon points="{points}" fill="{self.colour}"/></svg>'
        )
