"""Running matplotlib for a plot that will stand among others in a page."""

import re
from collections.abc import Callable
from html import escape
from io import StringIO
from threading import Lock

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Drawing = Callable[[Axes], None]

_SETTINGS = {
    "svg.fonttype": "none",  # text, not outlines
    "svg.hashsalt": "tagfmt",  # or IDs would be random
    "font.size": 9,
    "axes.edgecolor": "#666666",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "lines.markersize": 4.5,
}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))

# Matplotlib takes SVG settings only from its global table, so they are lent for one plot and then
# put back. Two threads doing that at once could put back each other's.
_settings_lock = Lock()


def inline_svg(drawing: Drawing, name: str, description: str, size: tuple[float, float]) -> str:
    """`name` keeps the plot's IDs apart from those of the others. `size` is in inches."""
    width, height = size
    document = StringIO()
    with _settings_lock, matplotlib.style.context(["default", _SETTINGS]):
        figure = Figure(size)
        axes = figure.add_subplot()
        drawing(axes)
        _leave_margins(axes, width, height)
        figure.savefig(document, format="svg", metadata=_NO_METADATA)
    return (
        f'<svg class="plot" id="{name}" viewBox="0 0 {72 * width:g} {72 * height:g}" role="img"'
        f' aria-label="{escape(description)}">{_contents(document.getvalue(), name)}</svg>'
    )


def _leave_margins(axes: Axes, width: float, height: float) -> None:
    """In inches, and by estimate: a layout engine would draw the whole plot twice."""
    left = 0.4 + 0.075 * max(len(label.get_text()) for label in axes.get_yticklabels())
    left, bottom, right, top = max(left, 0.85), 0.5, 0.3, 0.12
    axes.set_position(
        (left / width, bottom / height, 1 - (left + right) / width, 1 - (bottom + top) / height)
    )


def _contents(document: str, name: str) -> str:
    inside = document.partition("<svg")[2].partition(">")[2].rpartition("</svg>")[0]
    inside = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{name}-", inside)
    return re.sub(r"\s*\n\s*", " ", inside).replace("xlink:href", "href")
