"""Axes for shares and counts, labelled in plain numbers."""

from math import ceil, floor, log10

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, NullLocator


class NearlyAll:
    """A scale on which 90%, 99% and 99.9% are evenly spaced, as good aligners differ only there."""

    def __init__(self, reads: int) -> None:
        self._nines = max(1, ceil(log10(max(reads, 1))))

    def place(self, share: float) -> float:
        """The stretching stops at about one read in the whole, which gives 100% a place."""
        return -log10(1 - share + 10.0**-self._nines)

    def label(self, axis: Axis, low: float, high: float, most_ticks: int) -> tuple[float, float]:
        """Put ticks around the places from `low` to `high`, and return the limits to show."""
        margin = max((high - low) / 12, (0.8 - high + low) / 2)
        low, high = low - margin, high + margin
        ticks: dict[float, str] = {}
        for share in self._roundest_first():
            at = self.place(share)
            has_room = all(abs(at - other) > (high - low) / most_ticks for other in ticks)
            if low <= at <= high and has_room:
                ticks[at] = _percent(share)
        axis.set_ticks(list(ticks), list(ticks.values()))
        return low, high

    def _roundest_first(self) -> list[float]:
        powers = range(1, self._nines + 1)
        return [1, 0, *(1 - digit / 10**power for digit in (1, 5, 2, 3) for power in powers)]


def log_shares(axes: Axes, lowest: float) -> None:
    """Make the y axis run from below `lowest` to 100%."""
    decades = max(1, -floor(log10(lowest)))
    shares = [10**-power for power in range(decades + 1)]
    axes.set(yscale="log", ylim=(shares[-1] / 1.3, 1.5))
    axes.set_yticks(shares, [_percent(share) for share in shares])
    axes.yaxis.set_minor_locator(NullLocator())


def label_counts(axis: Axis) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: _count(value)))
    axis.set_minor_locator(NullLocator())


def _percent(share: float) -> str:
    return f"{100 * share:.10f}".rstrip("0").rstrip(".") + "%"


def _count(value: float) -> str:
    if value >= 1e6:
        return f"{value / 1e6:,g}M"
    return f"{value:,.0f}" if value >= 0 else ""
