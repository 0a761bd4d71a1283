"""The command that gives the depth of coverage."""

from typing import Any

import click

from tagfmt.options import Counting

from . import options
from .running import call


@options.command(
    Counting, "tagfmt depth reads.gam -g graph.gbz --by sequence -o depth.tsv", but=["--between"]
)
@options.input_file
@options.regions
@options.output_file
@click.option(
    "--by",
    type=click.Choice(["base", "sequence", "join", "contig"]),
    help="What a row is of: a sequence is a node, and a join an edge. By contig, the output is "
    "bedGraph.  [default: base]",
)
@click.option(
    "-O",
    "--format",
    metavar="FORMAT",
    help="tsv; or gfa, the graph with depths for Bandage.  [default: by the extension, else tsv]",
)
@click.option("-a", "--all", "all_positions", is_flag=True, help="Give the zeros too.")
@click.option("--matches-only", is_flag=True, help="Count no mismatches, as vg pack does.")
def depth(input: str, output: str, **given: Any) -> None:
    """Count the reads over each base, node, edge or contig.

    Unless -F says otherwise, unmapped, secondary, failed and duplicate records are left out.
    """
    call("depth", input, output, **given)
