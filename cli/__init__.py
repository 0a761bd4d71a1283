"""The tagfmt command line. The library is imported only once a command runs."""

import click

from . import alignments, depth, drawing, graphs, scoring, simulation, splitting, validation


@click.group(context_settings={"help_option_names": ["--help"], "max_content_width": 100})
@click.version_option(package_name="tagfmt")
def main() -> None:
    """Normalise, sort and convert graph alignments in the TAG format.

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
