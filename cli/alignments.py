"""The commands that rewrite or move alignments."""

import copy
from typing import Any

import click

from . import options
from .running import call_writer


@click.command(cls=options.KeepTagsCommand)
@options.input_file
@options.graph
@options.sort_output
@options.collate
@click.option(
    "--keep-tags", metavar="[LIST]", help="Carry optional fields: all, or those like RG,MM,ML."
)
@click.option("--eqx", is_flag=True, help="Write = and X in place of M.")
@click.option(
    "--min-intron", type=click.IntRange(1), metavar="N", help="Write jumps from N bases up as N."
)
@click.option(
    "--max-gap",
    type=click.IntRange(0),
    metavar="N",
    help="A longer jump starts a supplementary record.  [default: 100000]",
)
@options.writing
def convert(input: str, output: str, **given: Any) -> None:
    """Convert between TAG, SAM and BAM.

    Unless -O or the output's extension says otherwise, TAG becomes SAM and all else becomes TAG.
    """
    call_writer("convert", input, output, **given)


@click.command()
@options.input_file
@options.graph
@options.sort_output
@options.collate
@options.writing
def normalize(input: str, output: str, **given: Any) -> None:
    """Rewrite any spelling of TAG as canonical TAG."""
    call_writer("normalize", input, output, **given)


normalise = copy.copy(normalize)
normalise.name, normalise.hidden = "normalise", True


@click.command()
@options.input_file
@click.option("--by", type=options.ORDER, help="[default: position]")
@click.option("-n", "by_read", is_flag=True, help="The same as --by read.")
@options.writing
def sort(input: str, output: str, by: str | None, by_read: bool, **given: Any) -> None:
    """Sort TAG, SAM or BAM in bounded memory."""
    if by_read and by == "position":
        raise click.UsageError("-n sorts by read, which contradicts --by position")
    call_writer("sort", input, output, by="read" if by_read else by, **given)


COMMANDS = [convert, normalize, normalise, sort]
