"""What stats, compare and graph_info return."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, replace
from typing import TYPE_CHECKING, Any

from tagfmt.analysis.scoring.figures import FileFigures, Ranking
from tagfmt.api.graph_text import listing


class Stats(FileFigures):
    """The figures on one file, as attributes, as JSON, as a table or as a page."""

    def to_html(self) -> str:
        from tagfmt.report.pages import stats_page

        return stats_page(self)

    def to_multiqc(self, sample: str | None = None) -> dict[str, dict[str, Any]]:
        """MultiQC's sections by name, each to be saved as JSON in a file named *_mqc.json."""
        from tagfmt.report.multiqc import multiqc_sections

        return multiqc_sections(self, sample or self.name)


class Comparison(Ranking):
    """Aligners' scores against one truth, as attributes, as JSON, as a table or as a page."""

    def to_html(self) -> str:
        from tagfmt.report.pages import comparison_page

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
    """Of a large graph, read when first used; its file must not change until then."""

    def _deferring(self, read_contigs: Callable[[], tuple[ContigInfo, ...]]) -> "GraphInfo":
        """A copy whose `contigs` is unset, so that its first use reaches __getattr__."""
        info = replace(self)
        del vars(info)["contigs"]
        vars(info)["_read_contigs"] = read_contigs
        return info

    if not TYPE_CHECKING:  # or any misspelt attribute would pass

        def __getattr__(self, name: str) -> Any:
            state = vars(self)
            if name == "contigs" and (read := state.get("_read_contigs")):
                state["contigs"] = read()
                state.pop("_read_contigs", None)  # which holds the graph
            return object.__getattribute__(self, name)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def to_dict(self) -> dict[str, Any]:
        return {**self.__getstate__(), "contigs": [asdict(contig) for contig in self.contigs]}

    def __str__(self) -> str:
        return listing(self.to_dict())
