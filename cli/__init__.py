"""The tagfmt command line. The library is imported only once a command runs."""

import click

from . import alignments, depth, drawing, graphs, scoring, simulation, splitting, validation
from .help_texts import Group


@click.group(
    cls=Group,
    context_settings={"help_option_names": ["--help"], "max_content_width": 100},
    epilog="tagfmt convert reads.gam -g graph.gbz --contigs GRCh38 --sample s -o reads.bam",
)
@click.version_option(package_name="tagfmt")
def main() -> None:
    """Convert, sort, select and count alignments to a graph: GAM, GAF, TAG, SAM, BAM and CRAM.

    IN is a file or - for standard input. Its format and compression are told from its content.
    """


for command in (
    *alignments.COMMANDS,
    *validation.COMMANDS,
    *scoring.COMMANDS,
    depth.depth,
    *drawing.COMMANDS,
    simulation.simulate,
    splitting.split,
    graphs.graph,
):
    main.add_command(command)
