"""GAF's header. vg passes over the lines of SAM in it, which we read back."""

from tagfmt.errors import DataError
from tagfmt.graph.stable_name import StableName
from tagfmt.graph.store import Graph
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header, as_sam_lines, graph_name, header_line, version
from tagfmt.records.references import OTHER_GRAPH

GAF_VERSION = "Z:1.0"


def declares_gaf(header: Header) -> bool:
    """vg gives the version a type, as an optional field has."""
    return version(header).startswith("Z:")


def gaf_header(source: Header, graph: Graph) -> Header:
    naming = _name_lines(graph.stable_name)
    return Header((header_line("HD", {"VN": GAF_VERSION}), *naming, *as_sam_lines(source)))


def _name_lines(stable: StableName) -> list[str]:
    """With @SG, the file reads on the graph that its own was sampled from."""
    if not (stable.name and stable.name.isalnum()):
        return []
    pairs = (pair for pair in stable.subgraphs if all(name.isalnum() for name in pair))
    return [f"@RN\t{stable.name}", *(f"@SG\t{part}\t{whole}" for part, whole in pairs)]


def check_graph_name(source: FileInfo, graph: Graph) -> None:
    """Where a translation is needed, it is for the lines to show whether they have had it."""
    claimed, actual = graph_name(source.header), graph.stable_name
    if not (claimed.name and actual.name) or claimed.leads_to(actual, by_translation=True):
        return
    if not actual.is_cut_from(claimed):
        raise DataError(
            f"its reads were aligned to the graph named {claimed.name[:64]!r} (@RN), but "
            f"{graph.name} is {actual.name[:64]!r}, and no @SG or @TL line leads there; "
            f"{OTHER_GRAPH}; or remove the @RN line, if that graph was sampled from this one",
            source.name,
        )
