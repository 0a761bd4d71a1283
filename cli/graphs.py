"""The commands on graphs."""

from typing import Any

import click

from tagfmt.options import GraphWriting, Resources

from . import options
from .help_texts import Option
from .running import call, report, say

graph_file = click.argument("graph", type=options.FILE)


@click.group()
def graph() -> None:
    """Describe or convert a graph."""


@options.command(Resources)
@graph_file
@options.as_json
def info(graph: str, as_json: bool, **given: Any) -> None:
    """Print a graph's sizes, components and cycles, and the contigs that it offers."""
    report(call("graph_info", graph, **given), as_json)


@options.command(GraphWriting)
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
