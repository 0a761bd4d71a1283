"""The command that cuts a file into shards."""

from typing import Any

import click

from tagfmt.options import Splitting

from . import options
from .running import call_writer


@options.command(Splitting, "tagfmt split reads.gam -n 4 -o 'shard{}.gam'", but=["-O", "--format"])
@options.input_file
@click.argument("outputs", metavar="[OUT]...", nargs=-1, type=options.FILE)
@click.option("-n", "--shards", type=click.IntRange(1), metavar="N", help="How many, with -o.")
@click.option(
    "-o",
    "--output",
    "pattern",
    metavar="PATTERN",
    help="A name with {} for the shard's number; or a prefix, or a directory.",
)
@click.option("-O", "--format", metavar="FORMAT", help="The input's; add .gz for BGZF.")
def split(input: str, outputs: list[str], pattern: str | None, **given: Any) -> None:
    """Cut a file into shards that keep fragments whole.

    It may be <readable>. Name each shard, or give -n and -o. Shards that are converted, sorted and
    then merged in their order give the same records in the same order as a single run. CRAM's
    shards are BAM.
    """
    numbering = (pattern, given["shards"])
    if any(numbering) if outputs else not all(numbering):
        raise click.UsageError("either name each shard after IN, or give both -n N and -o PATTERN")
    call_writer("split", input, pattern or outputs, **given)
