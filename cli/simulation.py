"""The command that makes reads."""

from typing import Any

import click

from tagfmt.options import Simulating

from . import options
from .running import call_writer


def _number(*names: str, kind: type = int, help: str) -> options.Decorator:
    return click.option(*names, type=kind, metavar="N", help=help)


@options.command(
    Simulating,
    "tagfmt simulate -g graph.gbz -n 1000 -1 r1.fq.gz -2 r2.fq.gz -o truth.tag",
    but=["-O", "--format", "--rejects"],
)
@click.option(
    "-g", "--graph", type=options.FILE, metavar="FILE", required=True, help="To draw reads from."
)
@_number("-n", "--reads", help="How many; a pair is two.  [default: 1000]")
@_number("--length", help="Of each read.  [default: 150]")
@click.option("--paired/--single", default=True, help="[default: paired]")
@_number("--fragment-length", help="The mean, for pairs.  [default: 400]")
@_number("--fragment-sd", kind=float, help="Its standard deviation.  [default: 50]")
@_number("--substitution-rate", kind=float, help="Per base.  [default: 0.002]")
@_number("--indel-rate", kind=float, help="Per base.  [default: 0.0002]")
@_number("--seed", help="The same seed gives the same reads.  [default: 0]")
@click.option("-1", "--fastq", type=options.FILE, metavar="FILE", help="Write the reads here.")
@click.option(
    "-2",
    "--second-fastq",
    type=options.FILE,
    metavar="FILE",
    help="And the second of each pair here.  [default: interleaved]",
)
@options.output_file
@click.option(
    "-O", "--format", metavar="FORMAT", help="tag or tag.gz.  [default: by the extension]"
)
@options.sort_output
def simulate(graph: str, output: str, **given: Any) -> None:
    """Make reads from a graph, with their true alignments as TAG.

    They come from the reference, unless --contigs names haplotypes.
    """
    call_writer("simulate", graph, output, **given)
