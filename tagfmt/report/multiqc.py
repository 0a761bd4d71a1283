"""A file's figures as MultiQC's custom content, which takes a file for each section."""

from collections.abc import Mapping
from typing import Any

from tagfmt.analysis.scoring.figures import FileFigures, share

PLOTS = ("reads", "mapq", "identity", "length")
"""The sections beside "general"."""

_Section = dict[str, Any]
_PERCENT = {"min": 0, "max": 100, "suffix": "%", "format": "{:,.2f}"}
_NO_MAPQ = 255


def multiqc_sections(figures: FileFigures, sample: str) -> dict[str, _Section]:
    """By name. MultiQC gathers the samples of all files whose sections have one ID."""
    mapq = {value: count for value, count in figures.mapq.items() if value != _NO_MAPQ}
    sections = {
        "general": _general(figures),
        "reads": _reads(figures),
        "mapq": _distribution(mapq, "MAPQ", "Mapped reads by mapping quality."),
        "identity": _distribution(
            figures.identities, "Identity", "Mapped reads by the percentage of bases that match."
        ),
        "length": _distribution(figures.lengths, "Length", "Reads by their number of bases."),
    }
    for name, section in sections.items():
        section.update(id=f"tagfmt_{name}", parent_id="tagfmt", parent_name="tagfmt")
        section["data"] = {sample: section["data"]}
    return sections


def _general(figures: FileFigures) -> _Section:
    shares = [
        ("Mapped", "Reads that are mapped", share(figures.mapped, figures.reads)),
        ("Proper", "Paired reads in proper pairs", share(figures.proper, figures.paired)),
        ("Duplicates", "Reads flagged as duplicates", share(figures.duplicates, figures.reads)),
        ("Identity", "Bases that match, of those between the clips", figures.identity),
        ("Off reference", "Aligned bases off the chosen contigs", figures.off_reference_share),
    ]
    headers: _Section = {"reads": {"title": "Reads", "format": "{:,.0f}"}}
    row: dict[str, float] = {"reads": figures.reads}
    for title, description, value in shares:
        key = title.lower().replace(" ", "_")
        headers[key] = {"title": title, "description": description, **_PERCENT}
        if value is not None:
            row[key] = 100 * value
    return {"plot_type": "generalstats", "namespace": "tagfmt", "headers": headers, "data": row}


def _reads(figures: FileFigures) -> _Section:
    return {
        "plot_type": "bargraph",
        "section_name": "Alignment",
        "description": "Each read, by its primary alignment.",
        "pconfig": {"title": "tagfmt: Alignment", "ylab": "Reads"},
        "data": {
            "Mapped whole": figures.mapped - figures.clipped,
            "Clipped": figures.clipped,
            "Unmapped": figures.reads - figures.mapped,
        },
    }


def _distribution(counts: Mapping[int, int], title: str, description: str) -> _Section:
    """As pairs, since MultiQC would take JSON's keys for text. It fails on a list of none."""
    return {
        "plot_type": "linegraph",
        "section_name": title,
        "description": description,
        "pconfig": {
            "title": f"tagfmt: {title}",
            "xlab": title,
            "ylab": "Reads",
            "style": "lines+markers",
            "logswitch": True,
        },
        "data": sorted(counts.items()) or {},
    }
