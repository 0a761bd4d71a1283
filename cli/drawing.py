"""The command that draws a locus."""

from typing import Any

import click

from tagfmt.options import Reading

from . import options
from .running import call


@options.command(
    Reading,
    "tagfmt draw reads.gam chr1:150-650 -g graph.gbz -o locus.html",
    but=["--region", "--between"],
)
@options.input_files
@click.argument("region")
@click.option(
    "-o",
    "--output",
    type=options.FILE,
    required=True,
    metavar="FILE",
    help="A .svg or .html; - for SVG on standard output.",
)
@click.option(
    "--max-reads",
    type=click.IntRange(0),
    metavar="N",
    help="To draw of each input; all are counted.  [default: 200]",
)
def draw(inputs: list[str], region: str, output: str, **given: Any) -> None:
    """Draw the alleles, reads and depth of a region.

    Unless -F is given, unmapped, secondary, QC-failed and duplicate records are left out.
    """
    if given["graph"] is None:
        raise click.UsageError("draw needs the graph, or the reference's FASTA; pass it with -g")
    call("draw", inputs, region, output, **given)


COMMANDS = [draw]
