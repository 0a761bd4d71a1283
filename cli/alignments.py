"""The commands that rewrite or move alignments."""

import copy
import os
from typing import Any

import click

from . import options
from .help_texts import Command
from .running import call, call_writer, check_reports, emit


@click.command(cls=options.KeepTagsCommand)
@options.input_file
@options.graph
@options.sort_output
@options.collate
@click.option(
    "--keep-tags", metavar="[LIST]", help="Carry optional fields: all, or those like RG,MM,ML."
)
@options.reads
@options.coordinates
@click.option(
    "-1", "first", type=options.FILE, metavar="FILE", help="FASTQ for each pair's first read."
)
@click.option(
    "-2", "second", type=options.FILE, metavar="FILE", help="FASTQ for each pair's second read."
)
@options.linear_view
@click.option(
    "--read-group",
    multiple=True,
    metavar="FIELDS",
    help="For every record: ID:1,SM:x,PL:ILLUMINA. Repeat it to describe the records' own groups.",
)
@click.option(
    "--left-align/--no-left-align", default=True, help="Shift gaps left, on a graph with joins."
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
@click.option(
    "--max-fragment",
    type=click.IntRange(1),
    metavar="N",
    help="A longer pair is not proper.  [default: 3000; none with introns]",
)
@click.option(
    "--header/--no-header", default=True, help="vg before 1.70 reads GAF only without one."
)
@options.writing
def convert(input: str, output: str, **given: Any) -> None:
    """Convert alignments to another format.

    It reads <readable>, and writes <writable>.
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


@click.command(cls=Command)
@options.input_file
@options.graph
@options.coordinates
@options.order
@options.writing
def sort(input: str, output: str, by: str | None, by_read: bool, **given: Any) -> None:
    """Sort <sortable> in bounded memory.

    The order is by position, unless --by or -n says otherwise.
    """
    call_writer("sort", input, output, by=options.chosen_order(by, by_read), **given)


@click.command()
@click.argument("inputs", metavar="IN...", nargs=-1, required=True, type=options.FILE)
@options.graph
@options.coordinates
@options.order
@options.writing
def merge(inputs: list[str], output: str, by: str | None, by_read: bool, **given: Any) -> None:
    """Merge sorted files into one.

    The order is the one that their headers claim, else by position.
    """
    call_writer("merge", inputs, output, by=options.chosen_order(by, by_read), **given)


@click.command(cls=Command)
@options.input_file
@click.option("-c", "--csi", is_flag=True, help="For BAM, write CSI even where BAI would do.")
@click.option("-o", "--output", type=options.FILE, metavar="FILE", help="[default: beside IN]")
@options.graph
@options.coordinates
@options.resources
def index(input: str, output: str | None, **given: Any) -> None:
    """Index a file that is sorted by position.

    It must be <indexable>.
    """
    call("index", input, output, **given)


@click.command()
@options.input_file
@options.regions
@options.graph
@click.option(
    "--between",
    is_flag=True,
    help="Also reads off the contig between the ends, as in an insertion.",
)
@options.coordinates
@options.filters
@click.option("-b", "as_bam", is_flag=True, help="The same as -O bam.")
@click.option("-c", "--count", is_flag=True, help="Print only the number of records.")
@click.option("-h", "--with-header", "header", is_flag=True, help="Print the header too.")
@click.option("-H", "--header-only", is_flag=True, help="Print only the header.")
@options.writing
def view(input: str, output: str, header: bool, as_bam: bool, **given: Any) -> None:
    """Print the records in some regions, or with some flags.

    A region is a sequence ID or a contig's name, alone or with :FROM-TO (1-based, closed), or * for
    unplaced reads. Without an index, the whole file is scanned.
    """
    given["format"] = given["format"] or ("bam" if as_bam else None)
    if (given["memory"] or "").isdigit():
        raise click.UsageError("-m is memory here, with a unit; it is not samtools' least length")
    if os.path.isfile(given["temp_dir"] or "") and not given["graph"]:  # as samtools view has -T
        given["graph"] = given.pop("temp_dir")
    if given["count"]:
        check_reports([output], [input, given["graph"]])
    summary = call_writer("view", input, output, header=header or None, **given)
    if given["count"]:
        emit(f"{summary.records}\n", output)


COMMANDS = [convert, normalize, normalise, sort, merge, index, view]
