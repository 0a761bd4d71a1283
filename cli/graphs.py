"""The commands on graphs."""

from typing import Any

import click

from tagfmt.options import Describing, GraphWriting

from . import options
from .help_texts import Group, Option
from .running import call, emit, report, say

graph_file = click.argument("graph", type=options.FILE)


@click.group(cls=Group, epilog="tagfmt graph info graph.gbz")
def graph() -> None:
    """Describe or convert a graph."""


@options.command(Describing, "tagfmt graph info graph.gbz")
@graph_file
@click.option(
    "--all", "lists_all", is_flag=True, help="Read and list every contig, as --json does."
)
@options.as_json
def info(graph: str, lists_all: bool, as_json: bool, **given: Any) -> None:
    """Print a graph's sizes, samples and contig names, and the default or chosen contigs."""
    if lists_all or as_json:
        report(call("graph_info", graph, on_demand=False, **given), as_json)
    else:
        emit(f"{call('graph_overview', graph, **given)}\n")


@options.command(GraphWriting, "tagfmt graph convert graph.gbz --contigs GRCh38 -o graph.tgg")
@graph_file
@options.output_file
@click.option(
    "-O",
    "--format",
    metavar="FORMAT",
    cls=Option,
    help="<graph names>.  [default: by the extension, else gfa]",
)
def convert(graph: str, output: str, **given: Any) -> None:
    """Write a graph as GFA, in a binary form that opens at once, or its contigs as FASTA."""
    say(call("graph_convert", graph, output, **given).notes(), given["quiet"])


graph.add_command(info)
graph.add_command(convert)
