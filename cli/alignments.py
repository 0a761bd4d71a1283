"""The commands that rewrite or move alignments."""

import copy
import os
from typing import Any

import click

from tagfmt.options import Indexing, Normalizing, Rewriting

from . import options
from .running import call, call_writer, check_reports, emit


@options.command(
    Rewriting,
    "tagfmt convert reads.gam -g graph.gbz --contigs GRCh38 --sample s --sort position -o s.bam",
    "tagfmt convert reads.gam -1 r1.fq.gz -2 r2.fq.gz -o unpaired.fq.gz",
)
@options.input_files
@options.output_file
@options.sort_output
@click.option(
    "-1", "first", type=options.FILE, metavar="FILE", help="FASTQ for each pair's first read."
)
@click.option(
    "-2", "second", type=options.FILE, metavar="FILE", help="FASTQ for each pair's second read."
)
@click.option(
    "--header/--no-header",
    default=True,
    help="Whether GAF gets a header, which vg before 1.70 refuses.",
)
def convert(inputs: list[str], output: str, **given: Any) -> None:
    """Convert alignments to another format, or another reference.

    It reads <readable>, and writes <writable>, or the input's own format.
    Unless -O or the output's extension says otherwise, TAG becomes SAM and all else becomes TAG.
    """
    call_writer("convert", inputs, output, **given)


@options.command(Normalizing, "tagfmt normalize reads.tag -g graph.gbz -o canonical.tag.gz")
@options.input_file
@options.output_file
@options.sort_output
def normalize(input: str, output: str, **given: Any) -> None:
    """Rewrite any spelling of TAG as canonical TAG."""
    call_writer("normalize", input, output, **given)


normalise = copy.copy(normalize)
normalise.name, normalise.hidden = "normalise", True


@options.command(Rewriting, "tagfmt sort reads.gaf.gz --write-index -o sorted.gaf.gz", but=["-N"])
@options.input_files
@options.output_file
@options.order
def sort(inputs: list[str], output: str, by: str | None, by_read: bool, **given: Any) -> None:
    """Sort alignments in bounded memory.

    The order is by position, unless --by or -n says otherwise. The output has the input's format,
    unless -O or its extension says otherwise.
    """
    call_writer("sort", inputs, output, by=options.chosen_order(by, by_read), **given)


@options.command(
    Rewriting, "tagfmt merge lane1.bam lane2.bam --mark-duplicates -o both.bam", but=["-N"]
)
@options.input_files
@options.output_file
@options.order
def merge(inputs: list[str], output: str, by: str | None, by_read: bool, **given: Any) -> None:
    """Merge sorted files into one.

    The order is the one that their headers claim, else by position.
    """
    call_writer("merge", inputs, output, by=options.chosen_order(by, by_read), **given)


@options.command(Indexing, "tagfmt index sorted.gaf.gz")
@options.input_file
@click.option("-c", "--csi", is_flag=True, help="For BAM, write CSI even where BAI would do.")
@click.option("-o", "--output", type=options.FILE, metavar="FILE", help="[default: beside IN]")
def index(input: str, output: str | None, **given: Any) -> None:
    """Index a file that is sorted by position.

    It must be <indexable>.
    """
    call("index", input, output, **given)


@options.command(
    Rewriting,
    "tagfmt view reads.gam -q 30 -e 'identity >= 0.99' -o good.gam",
    "tagfmt view sorted.gaf.gz chr1:500-700 -g graph.gbz --columns qname,mapq,identity",
)
@options.input_file
@options.regions
@options.output_file
@click.option("-b", "as_bam", is_flag=True, help="The same as -O bam.")
@click.option("-c", "--count", is_flag=True, help="Print only the number of records.")
@click.option(
    "--columns", metavar="LIST", help="Print a table of -e's words: qname,mapq,identity,[AS]."
)
@click.option("-h", "--with-header", "header", is_flag=True, help="Print the header too.")
@click.option("-H", "--header-only", is_flag=True, help="Print only the header.")
@click.option(
    "-U", "--unselected", type=options.FILE, metavar="FILE", help="Write the other records here."
)
def view(input: str, output: str, header: bool, as_bam: bool, **given: Any) -> None:
    """Print, count or tabulate some of the records.

    A region is a sequence ID or a contig's name, alone or with :FROM-TO (1-based, closed), or * for
    unplaced reads. Without an index, the whole file is scanned. GAM is printed as TAG, which
    needs -g.
    """
    given["format"] = given["format"] or ("bam" if as_bam else None)
    if (given["memory"] or "").isdigit():
        raise click.UsageError("-m is memory here, with a unit; it is not samtools' least length")
    if os.path.isfile(given["temp_dir"] or "") and not given["graph"]:  # as samtools view has -T
        given["graph"] = given.pop("temp_dir")
    if given["count"]:
        check_reports([output], [input, *options.named_inputs(given)])
    summary = call_writer("view", input, output, header=header or None, **given)
    if given["count"]:
        emit(f"{summary.records}\n", output)


COMMANDS = [convert, normalize, normalise, sort, merge, index, view]
