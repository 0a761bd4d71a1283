"""The plots. No file name comes here: the page sets names, where any character is only text."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from tagfmt.analysis.scoring.figures import AlignerScore
from tagfmt.report import scales
from tagfmt.report.calibration import FEW_READS, Band
from tagfmt.report.line_styles import LineStyle

Contenders = Sequence[tuple[AlignerScore, LineStyle]]
"""Best first. They are drawn in reverse, which leaves the best on top."""

_USUAL_TOP_MAPQ = 60
_LONG_READ = 1000
_MARKER_SPACING = 0.07  # of the plot's diagonal, so that the dashes between markers still show

# Ten to each power of ten. Stats keeps two digits of a length, so an edge may have no more.
_LENGTH_EDGES = sorted({int(float(f"{10 ** (step / 10):.2g}")) for step in range(121)})


def precision_against_recall(axes: Axes, contenders: Contenders) -> None:
    scale = scales.NearlyAll(max(score.reads for score, _ in contenders))
    for score, style in reversed(contenders):
        recalls = [scale.place(each.recall) for each in score.by_mapq]
        precisions = [scale.place(each.precision) for each in score.by_mapq]
        axes.plot(recalls, precisions, **style.line(), markevery=_spacing(recalls, precisions))
        axes.plot(recalls[0], precisions[0], **style.line(), markersize=9)
    axes.set(xlabel="Recall", ylabel="Precision")
    (left, bottom), (right, top) = axes.dataLim.get_points()
    axes.set_xlim(scale.label(axes.xaxis, left, right, most_ticks=6))
    axes.set_ylim(scale.label(axes.yaxis, bottom, top, most_ticks=10))


def cumulative_identity(axes: Axes, contenders: Contenders) -> None:
    for score, style in reversed(contenders):
        percents = range(min(score.identities), 101)
        running = list(accumulate(score.identities.get(each, 0) for each in percents))
        shares = [count / running[-1] for count in running]
        axes.plot(percents, shares, **style.line(), markevery=_spacing(percents, shares))
    width = max(100 - axes.dataLim.x0, 5)
    axes.set(xlabel="Identity, %", ylabel="Mapped reads at or below it")
    axes.set_xlim(100 - width * 1.04, 100 + width * 0.04)
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    scales.log_shares(axes, axes.dataLim.y0)


def _spacing(xs: Sequence[float], ys: Sequence[float]) -> float | None:
    """Matplotlib puts no marker on a line of no length if told to space them."""
    return _MARKER_SPACING if len(set(zip(xs, ys, strict=True))) > 1 else None


def calibration(
    axes: Axes, bands: Sequence[Band], style: LineStyle, all_bands: Sequence[Band]
) -> None:
    """`all_bands` set the scales, so that the panels of a page can be compared."""
    top = max(_USUAL_TOP_MAPQ, *(band.claimed_mapq for band in all_bands))
    axes.plot([0, top], [1, 10 ** (-top / 10)], color="#666666", linewidth=1, linestyle="dashed")
    for band in bands:
        _draw_band(axes, band, style)
    axes.set(xlabel="Claimed MAPQ", ylabel="Observed error", xlim=(-top / 20, top * 1.05))
    limits = (band.error_limits[0 if band.wrong else 1] for band in all_bands)
    scales.log_shares(axes, min(1e-4, min(limits) / 3))


def _draw_band(axes: Axes, band: Band, style: LineStyle) -> None:
    at, (low, high) = band.claimed_mapq, band.error_limits
    fill = style.colour if band.reads >= FEW_READS else "white"
    if band.wrong:
        axes.plot([at, at], [low, high], color=style.colour, linewidth=1)
        axes.plot(at, band.observed_error, "o", color=style.colour, mfc=fill, markersize=6)
    else:  # zero has no place on the scale, and the reads show only that the rate is under `high`
        axes.plot(at, high, "_", color=style.colour, markersize=8)
        axes.plot([at, at], [high, high / 2.5], color=style.colour, linewidth=1)
        axes.plot(at, high / 2.5, "v", color=style.colour, mfc=fill, markersize=6)


def distribution(axes: Axes, counts: Mapping[int, int], label: str) -> None:
    low, high = min(counts), max(counts)
    if high >= _LONG_READ:
        _pooled_bars(axes, counts)
    else:
        margin = max((high - low) / 40, (12 - high + low) / 2, 1)
        # The outline keeps a lone bar in sight among hundreds.
        colour = LineStyle.nth(0).colour
        axes.bar(list(counts), list(counts.values()), 0.7, color=colour, ec=colour, linewidth=0.5)
        axes.set_xlim(low - margin, high + margin)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel=label, ylabel="Reads", yscale="log")
    axes.set_ylim(0.6, max(10, axes.dataLim.y1) * 1.5)
    scales.label_counts(axes.xaxis)
    scales.label_counts(axes.yaxis)


def _pooled_bars(axes: Axes, counts: Mapping[int, int]) -> None:
    lengths = [max(length, 1) for length in counts]
    first, last = (bisect_right(_LENGTH_EDGES, each) for each in (min(lengths), max(lengths)))
    edges = _LENGTH_EDGES[first - 1 : last + 1]
    axes.hist(
        lengths, edges, weights=list(counts.values()), color=LineStyle.nth(0).colour, ec="white"
    )
    axes.set(xscale="log", xlim=(edges[0] / 3.2, edges[-1] * 3.2))
