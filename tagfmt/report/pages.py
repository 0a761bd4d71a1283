"""What the pages of stats and compare say, and in what order."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from tagfmt.analysis.scoring.figures import AlignerScore, FileFigures, Ranking
from tagfmt.report import markup, plots
from tagfmt.report.calibration import FEW_READS, Band, bands
from tagfmt.report.line_styles import LineStyle
from tagfmt.report.svg import inline_svg

_HALF_PAGE, _PANEL, _STRIP = (4.9, 3.1), (3.4, 2.4), (4.9, 1.9)  # inches
_NO_MAPQ = 255
_NOTHING_MAPPED = "No read is mapped."
_NO_IDENTITY = "SAM with neither MD nor a reference (-g) does not tell matches from mismatches."


class _Entry(NamedTuple):
    """An aligner as the page shows it."""

    score: AlignerScore
    style: LineStyle
    name: str

    @property
    def label(self) -> str:
        return self.style.key() + self.name


def comparison_page(comparison: Ranking) -> str:
    entries = [
        _Entry(score, LineStyle.nth(rank), _distinct_name(score, comparison.aligners))
        for rank, score in enumerate(comparison.ranking)
    ]
    mapping = [entry for entry in entries if entry.score.by_mapq]
    return markup.page(
        f"Alignments compared with {markup.text(comparison.truth)}",
        _ranking(comparison, entries),
        markup.group("columns", [_precision_and_recall(mapping), _identities(mapping)]),
        _calibration(mapping),
    )


def _distinct_name(score: AlignerScore, given: Sequence[AlignerScore]) -> str:
    namesakes = {number: each for number, each in enumerate(given, 1) if each.name == score.name}
    number = next(number for number, each in namesakes.items() if each is score)
    return markup.text(score.name) + (f" (input {number})" if len(namesakes) > 1 else "")


def _ranking(comparison: Ranking, entries: Sequence[_Entry]) -> str:
    headings, *rows = comparison.rows()
    labelled = [(entry.label, *row[1:]) for entry, row in zip(entries, rows, strict=True)]
    least = f"{100 * comparison.min_overlap:g}%" if comparison.min_overlap else "one"
    return markup.section(
        "Ranking",
        markup.table(headings, labelled),
        f"A read is <b>correct</b> when at least {least} of the bases that the truth aligns are on"
        " the same graph base and strand, or when neither file maps it; <b>exact</b> when every"
        " base is placed alike. <b>Missing</b> reads are absent from the input and <b>extra</b>"
        " ones from the truth. <b>Accuracy</b> is the correct share of all reads, <b>precision</b>"
        " of those that the aligner maps, and <b>recall</b> of those that the truth maps.",
    )


def _precision_and_recall(entries: Sequence[_Entry]) -> str:
    heading = "Precision against recall"
    if not entries:
        return markup.empty_section(heading, _NOTHING_MAPPED)
    drawing = partial(plots.precision_against_recall, contenders=_contenders(entries))
    return markup.section(
        heading,
        inline_svg(drawing, "precision", heading, _HALF_PAGE) + _legend(entries),
        "The top right is best. The large marker counts every mapped read; from there the line"
        " runs left as reads are dropped, lowest MAPQ first. Both axes stretch towards 100%.",
    )


def _identities(entries: Sequence[_Entry]) -> str:
    heading = "Identity"
    known = [entry for entry in entries if entry.score.identities]
    if not known:
        return markup.empty_section(heading, _NO_IDENTITY if entries else _NOTHING_MAPPED)
    unknown = ", ".join(entry.name for entry in entries if not entry.score.identities)
    drawing = partial(plots.cumulative_identity, contenders=_contenders(known))
    return markup.section(
        heading,
        inline_svg(drawing, "identity", heading, _HALF_PAGE) + _legend(known),
        "A lower line means fewer reads that match the graph poorly. Clipped bases do not count,"
        " so clipping or not mapping hard reads lowers it too."
        + (f" Not shown: {unknown}. {_NO_IDENTITY}" if unknown else ""),
    )


def _calibration(entries: Sequence[_Entry]) -> str:
    heading = "MAPQ calibration"
    if not entries:
        return markup.empty_section(heading, _NOTHING_MAPPED)
    all_bands = [band for entry in entries for band in bands(entry.score.by_mapq)]
    panels = (_calibration_panel(entry, number, all_bands) for number, entry in enumerate(entries))
    return markup.section(
        heading,
        markup.group("panels", panels),
        "The dashed line is the error that a MAPQ claims, so a point above it is overconfident."
        " Points pool MAPQs in tens, and their bars are 95% confidence intervals. An arrow means"
        " that <b>no error was observed</b>: it hangs from the highest rate that so many reads"
        f" leave plausible. Hollow marks rest on fewer than {FEW_READS} reads.",
    )


def _calibration_panel(entry: _Entry, number: int, all_bands: Sequence[Band]) -> str:
    own = bands(entry.score.by_mapq)
    drawing = partial(plots.calibration, bands=own, style=entry.style, all_bands=all_bands)
    plot = inline_svg(drawing, f"calibration{number}", "Observed error by claimed MAPQ", _PANEL)
    return f"<div><h3>{entry.name}</h3>{plot}</div>"


def _contenders(entries: Sequence[_Entry]) -> plots.Contenders:
    return [(entry.score, entry.style) for entry in entries]


def _legend(entries: Sequence[_Entry]) -> str:
    return markup.legend(entry.label for entry in entries)


def stats_page(stats: FileFigures) -> str:
    counts = markup.section(
        "Counts",
        markup.table(("figure", "count", "share"), stats.rows()),
        "Each read counts once, by its primary alignment. A share is of the reads or bases that"
        " could have counted: properly paired of paired reads, perfect and clipped of mapped"
        " reads, matching of aligned and inserted bases, off the reference of aligned bases.",
    )
    distributions = markup.group("stack", [_mapqs(stats), _own_identities(stats), _lengths(stats)])
    return markup.page(
        f"Alignments in {markup.text(stats.name)}", markup.group("columns", [counts, distributions])
    )


def _mapqs(stats: FileFigures) -> str:
    known = {mapq: count for mapq, count in stats.mapq.items() if mapq != _NO_MAPQ}
    if not known:
        return markup.empty_section("MAPQ", "No read has one." if stats.mapped else _NOTHING_MAPPED)
    unknown = stats.mapq.get(_NO_MAPQ)
    return markup.section(
        "MAPQ",
        _distribution(known, "mapq", "MAPQ"),
        "Mapped reads at each MAPQ, on a log scale; the aligner is surest of those on the right."
        + (f" Not shown, for want of a MAPQ: {unknown:,}." if unknown else ""),
    )


def _own_identities(stats: FileFigures) -> str:
    if not stats.identities:
        return markup.empty_section("Identity", _NO_IDENTITY if stats.mapped else _NOTHING_MAPPED)
    return markup.section(
        "Identity",
        _distribution(stats.identities, "identity", "Identity, %"),
        "Mapped reads by the share of their unclipped bases that match the graph, rounded down;"
        " a long tail to the left points to noisy or misplaced reads.",
    )


def _lengths(stats: FileFigures) -> str:
    if not stats.lengths:
        return markup.empty_section("Read length", "There are no reads.")
    return markup.section(
        "Read length",
        _distribution(stats.lengths, "length", "Length, bases"),
        "All reads, mapped or not, by their length with clipped bases. Where some reach 1,000"
        " bases, lengths are pooled on a log scale.",
    )


def _distribution(counts: dict[int, int], name: str, label: str) -> str:
    drawing = partial(plots.distribution, counts=counts, label=label)
    return inline_svg(drawing, name, f"Reads by {label}", _STRIP)
