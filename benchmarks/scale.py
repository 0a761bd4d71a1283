"""Figures on graphs with the human pangenome's shape.

Those named "Pangenome" need no large file but the GBZ and its binary form, so they can be run alone
at human size.
"""

from functools import cache, partial

from . import pangenome
from .figures import Figure, Reading, load_cost, opening_seconds
from .inputs import FEW_HAPLOTYPES, MANY_HAPLOTYPES, Workspace
from .measure import Cost

LOCUS = "chr1:50001-51000"
TWO_READS = "tagfmt convert -@2 two.gaf -g pangenome.tgg -o ours.bam"
DEPTH = f"tagfmt depth -@2 {{0}}.bam {LOCUS} -g {{0}}.tgg"
DRAW = f"tagfmt draw -@2 pangenome.bam {LOCUS} -g pangenome.tgg -o ours.svg"
SAMPLE = "tagfmt convert -@2 -l0 {0}_sample.tag -g {0}.tgg -o ours.bam"


def _load_time(space: Workspace) -> Reading:
    nodes, size = pangenome.node_count(space.nodes), space.size("pangenome.gbz")
    cost = load_cost(space, "pangenome.gbz")
    return cost.seconds, f"{_peak(cost)}; {nodes:,} nodes in {size / 1e6:.0f} MB"


def _peak(cost: Cost) -> str:
    return f"{cost.megabytes:.0f} MB at the peak"


def _making(space: Workspace) -> Reading:
    """What is made serves the rows after it, as at human size it takes minutes."""
    (cost,) = space.briefly().race("tagfmt graph convert pangenome.gbz --contigs REF -o ours.tgg")
    (space.directory / "ours.tgg").replace(space.directory / "pangenome.tgg")
    return cost.seconds, f"{_peak(cost)}; a file of {space.size('pangenome.tgg') / 1e6:.0f} MB"


def _time(command: str, space: Workspace) -> Reading:
    (cost,) = space.race(command)
    return cost.seconds, _peak(cost)


def _gbz_info(space: Workspace) -> Reading:
    seconds, peak = _time("tagfmt graph info -@2 pangenome.gbz", space)
    return seconds, f"{peak}; loading takes {load_cost(space, 'pangenome.gbz').seconds:.2f} s"


def _ratio(command: str, graph: str, other_graph: str, space: Workspace) -> Reading:
    costs = space.race(command.format(graph), command.format(other_graph))
    described = (f"{cost.seconds:.2f} s and {cost.megabytes:.0f} MB" for cost in costs)
    return costs[0].seconds / costs[1].seconds, " against ".join(described)


@cache
def _projection(space: Workspace, reads: str, graph: str) -> Cost:
    return space.race(f"tagfmt convert -@2 {reads} -g {graph} --contigs REF -o ours.bam")[0]


def _bytes_per_node(graph: str, space: Workspace) -> Reading:
    """Python's own memory counts too, which overstates this on a small graph."""
    cost = _projection(space, "pangenome.gaf", graph)
    per_node = cost.megabytes * 2**20 / pangenome.node_count(space.nodes)
    return per_node, f"{_peak(cost)}; {cost.seconds:.1f} s"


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
        Figure(
            f"{job}, memory with {MANY_HAPLOTYPES} haplotypes over {FEW_HAPLOTYPES}",
            partial(_haplotype_growth, extension),
            "{:.2f}x",
        ),
    ]


FIGURES = [
    Figure("Pangenome: loading the GBZ", _load_time, "{:.2f} s"),
    Figure("Pangenome: graph info of the GBZ", _gbz_info, "{:.2f} s"),
    Figure("Pangenome: making the binary form", _making, "{:.1f} s"),
    *(
        Figure(f"Pangenome, binary: {job}", partial(_time, command), "{:.2f} s")
        for job, command in (
            ("convert two reads", TWO_READS),
            ("depth of 1 kb of an indexed BAM", DEPTH.format("pangenome")),
            ("draw that locus", DRAW),
            ("graph info", "tagfmt graph info -@2 pangenome.tgg"),
        )
    ),
    Figure(
        "Pangenome, binary: that depth, over one on a graph a hundredth the size",
        partial(_ratio, DEPTH, "pangenome", "hundredth"),
        "{:.2f}x",
    ),
    Figure(
        "Scale: TAG to BAM where node IDs have gaps, over none",
        partial(_ratio, SAMPLE, "gapped", "pangenome"),
        "{:.2f}x",
    ),
    *_memory_figures("gbz"),
    *_memory_figures("gfa"),
    Figure("Scale: opening the binary form", _binary_opening, "{:.2f} ms"),
]
