"""Figures on graphs with the human pangenome's shape."""

from functools import cache, partial

from . import pangenome
from .figures import Figure, Reading, load_cost, opening_seconds
from .inputs import FEW_HAPLOTYPES, MANY_HAPLOTYPES, Workspace
from .measure import Cost


def _load_time(space: Workspace) -> Reading:
    nodes, size = pangenome.node_count(space.nodes), space.size("pangenome.gbz")
    seconds = load_cost(space, "pangenome.gbz").seconds
    return seconds, f"{nodes:,} nodes in {size / 1e6:.0f} MB"


@cache
def _projection(space: Workspace, reads: str, graph: str) -> Cost:
    return space.race(f"tagfmt convert -@2 {reads} -g {graph} --contigs REF -o ours.bam")[0]


def _bytes_per_node(graph: str, space: Workspace) -> Reading:
    """Python's own memory counts too, which overstates this on a small graph."""
    cost = _projection(space, "pangenome.gaf", graph)
    per_node = cost.megabytes * 2**20 / pangenome.node_count(space.nodes)
    return per_node, f"{cost.megabytes:.0f} MB at the peak; {cost.seconds:.1f} s"


def _human_gigabytes(graph: str, space: Workspace) -> Reading:
    per_node, _ = _bytes_per_node(graph, space)
    return per_node * pangenome.HUMAN_NODES / 1e9, f"{pangenome.HUMAN_NODES:,} nodes"


def _binary_opening(space: Workspace) -> Reading:
    seconds = opening_seconds(space.file("pangenome.tgg"))
    return seconds * 1e3, f"{space.size('pangenome.tgg') / 1e6:.0f} MB"


def _haplotype_growth(extension: str, space: Workspace) -> Reading:
    """The two graphs have the same nodes and the same reference, so the same reads fit both."""
    many, few = (
        _projection(space, "few.gaf", f"{name}.{extension}").megabytes for name in ("many", "few")
    )
    nodes = pangenome.node_count(space.fewer_nodes)
    return many / few, f"{many:.0f} MB against {few:.0f} MB, on {nodes:,} nodes"


def _memory_figures(extension: str) -> list[Figure]:
    graph, job = f"pangenome.{extension}", f"Scale: projecting from {extension.upper()}"
    return [
        Figure(f"{job}, memory per node", partial(_bytes_per_node, graph), "{:.0f} bytes"),
        Figure(f"{job}, at human size", partial(_human_gigabytes, graph), "{:.1f} GB"),
        Figure(
            f"{job}, memory with {MANY_HAPLOTYPES} haplotypes over {FEW_HAPLOTYPES}",
            partial(_haplotype_growth, extension),
            "{:.2f}x",
        ),
    ]


FIGURES = [
    Figure("Scale: GBZ load time", _load_time, "{:.1f} s"),
    *_memory_figures("gbz"),
    *_memory_figures("gfa"),
    Figure("Scale: opening the binary form", _binary_opening, "{:.2f} ms"),
]
