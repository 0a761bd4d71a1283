"""What stats, compare and graph_info return."""

from dataclasses import asdict, dataclass
from typing import Any

from tagfmt.analysis.scoring.figures import FileFigures, Ranking

NETWORKX_LIMIT = 300_000
"""Sequences and joins together. At this size networkx takes some seconds and half a gigabyte."""


class Stats(FileFigures):
    """The figures on one file, as attributes, as JSON, as a table or as a page."""

    def to_html(self) -> str:
        from tagfmt.report import stats_page

        return stats_page(self)


class Comparison(Ranking):
    """Aligners' scores against one truth, as attributes, as JSON, as a table or as a page."""

    def to_html(self) -> str:
        from tagfmt.report import comparison_page

        return comparison_page(self)


@dataclass(frozen=True)
class ContigInfo:
    name: str
    length: int
    covered: int
    """How many of its bases the graph has."""
    is_default: bool


@dataclass(frozen=True)
class GraphInfo:
    sequences: int
    bases: int
    joins: int
    digest: str | None
    components: int | None
    """None for a graph too large for networkx, as is `cycles`."""
    cycles: int | None
    """Groups of bases that can reach themselves, a group and its reverse counting once."""
    contigs: tuple[ContigInfo, ...]

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "contigs": [asdict(contig) for contig in self.contigs]}

    def __str__(self) -> str:
        too_large = f"not counted above {NETWORKX_LIMIT:,} sequences and joins"
        figures = {**vars(self), "contigs": len(self.contigs)}
        lines = [
            f"{name:<12}{too_large if value is None else value}" for name, value in figures.items()
        ]
        rows = [
            (each.name, each.length, each.covered, "yes" if each.is_default else "no")
            for each in self.contigs
        ]
        width = max((len(row[0]) for row in rows), default=0)
        table = [("contig", "length", "in graph", "default"), *rows] if rows else []
        lines += ["", *(f"{a:<{max(width, 6)}} {b:>11} {c:>11}  {d}" for a, b, c, d in table)]
        return "\n".join(lines).rstrip()
