"""GAF's header. vg passes over the lines of SAM in it, which we read back."""

from tagfmt.errors import DataError
from tagfmt.graph.store import Graph
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header, as_sam_lines, graph_name, header_line, version
from tagfmt.records.references import OTHER_GRAPH

GAF_VERSION = "Z:1.0"


def declares_gaf(header: Header) -> bool:
    """vg gives the version a type, as an optional field has."""
    return version(header).startswith("Z:")


def gaf_header(source: Header, graph: Graph) -> Header:
    name = graph.stable_name.name or ""
    naming = [f"@RN\t{name}"] if name.isalnum() else []
    return Header((header_line("HD", {"VN": GAF_VERSION}), *naming, *as_sam_lines(source)))


def check_graph_name(source: FileInfo, graph: Graph) -> None:
    """Where a translation is needed, it is for the lines to show whether they have had it."""
    claimed, actual = graph_name(source.header), graph.stable_name
    if not (claimed.name and actual.name) or claimed.leads_to(actual, by_translation=True):
        return
    if not actual.is_cut_from(claimed):
        raise DataError(
            f"its reads were aligned to the graph named {claimed.name[:64]!r} (@RN), but "
            f"{graph.name} is {actual.name[:64]!r}, and no @SG or @TL line leads there; "
            + OTHER_GRAPH,
            source.name,
        )
