"""The command that lists the faults of a file."""

import sys
from typing import Any

import click

from tagfmt.options import Validating

from . import options
from .running import call, report


@options.command(Validating, "tagfmt validate reads.gaf.gz -g graph.gbz")
@options.input_file
@options.as_json
@click.option(
    "--examples",
    type=click.IntRange(0),
    metavar="N",
    help="How many findings of each rule to show.  [default: 5]",
)
def validate(input: str, as_json: bool, **given: Any) -> None:
    """List the faults of a file of alignments, each with its place.

    With -g, records are checked against the graph too, and with --reads against their reads.
    The exit status is 1 if there is any error, and 0 if there are only warnings.
    """
    validation = call("validate", input, **given)
    try:
        report(validation, as_json)
    finally:
        if not validation.is_valid:  # even when the report's reader has left early
            sys.exit(1)


COMMANDS = [validate]
