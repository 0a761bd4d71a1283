"""Arguments and options that several commands share."""

import re
from collections.abc import Callable
from functools import reduce
from operator import or_
from typing import Any

import click

from .help_texts import Command, Option

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

FILE = click.Path(allow_dash=True, readable=False)
ORDER = click.Choice(["position", "read"])

_TAG_LIST = re.compile(r"all|[A-Za-z][A-Za-z0-9](,[A-Za-z][A-Za-z0-9])*")


def combined(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


class KeepTagsCommand(Command):
    """Lets --keep-tags go without a value, and yet not swallow a file name that follows it."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spelled = [
            "--keep-tags=all" if word == "--keep-tags" and not _TAG_LIST.fullmatch(after) else word
            for word, after in zip(args, [*args[1:], ""], strict=False)
        ]
        return super().parse_args(ctx, spelled)


class Flags(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """A number in decimal, octal or hexadecimal, or samtools' names of flags parted by commas."""

    name = "flags"
    _NAMES = (
        *("PAIRED", "PROPER_PAIR", "UNMAP", "MUNMAP", "REVERSE", "MREVERSE"),
        *("READ1", "READ2", "SECONDARY", "QCFAIL", "DUP", "SUPPLEMENTARY"),
    )

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        text = str(value).upper()
        if re.fullmatch("[1-9][0-9]{0,4}|0[0-7]{0,6}|0X[0-9A-F]{1,4}", text):
            return int(text, 16 if "X" in text else 8 if text[0] == "0" else 10)
        if not set(text.split(",")) <= set(self._NAMES):
            self.fail(f"give a number, or names among {', '.join(self._NAMES)}", param, ctx)
        return sum(1 << self._NAMES.index(name) for name in set(text.split(",")))


def _flags(*names: str, help: str) -> Decorator:
    def all_of(ctx: click.Context, param: click.Parameter, values: tuple[int, ...]) -> int | None:
        return reduce(or_, values) if values else None

    return click.option(*names, type=Flags(), multiple=True, callback=all_of, help=help)


def chosen_order(by: str | None, by_read: bool) -> str | None:
    if by_read and by == "position":
        raise click.UsageError("-n sorts by read, which contradicts --by position")
    return "read" if by_read else by


def output_format(help: str) -> Decorator:
    return click.option("-O", "--format", metavar="FORMAT", cls=Option, help=help)


flag_filters = combined(
    _flags("-f", "--require-flags", help="Only records with all of these."),
    _flags("-F", "--exclude-flags", "--excl-flags", help="No record with any of these."),
)
filters = combined(
    flag_filters,
    click.option(
        "-q", "--min-mapq", type=click.FloatRange(0), metavar="N", help="The lowest MAPQ."
    ),
)
regions = click.argument("regions", metavar="[REGION]...", nargs=-1)
input_file = click.argument("input", metavar="IN", type=FILE)
graph = click.option(
    "-g", "--graph", type=FILE, metavar="FILE", cls=Option, help="The graph: <graphs>."
)
contigs = click.option(
    "--contigs",
    multiple=True,
    metavar="LIST",
    help="Samples, contig names or globs; or 'sequences'.",
)
linear_view = combined(
    contigs,
    click.option(
        "--dict",
        "dictionary",
        type=FILE,
        metavar="FILE",
        help="Contig order and lengths: a .dict, .fai, SAM or BAM.",
    ),
    click.option("--full-names", is_flag=True, help="Keep sample#haplotype# on contig names."),
)
reads = click.option(
    "--reads",
    type=FILE,
    multiple=True,
    metavar="FILE",
    help="FASTQ, FASTA or unaligned BAM with the bases that GAF lacks.",
)
coordinates = click.option(
    "--coordinates",
    type=click.Choice(["nodes", "segments"]),
    help="What a path's names are in a GBZ that has both.  [default: whichever fit]",
)
skip_invalid = click.option(
    "--skip-invalid", is_flag=True, help="Go on past bad records, and count them."
)
collate = click.option(
    "--collate", is_flag=True, help="Regroup fragments without first trying to stream."
)
order = combined(
    click.option("--by", type=ORDER, help="The sort order."),
    click.option(
        "-n",
        "-N",
        "by_read",
        is_flag=True,
        help="The same as --by read: by bytes, as samtools' -N.",
    ),
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
sort_output = click.option("--sort", type=ORDER, help="Sort the output.")
output_file = click.option(
    "-o", "--output", type=FILE, default="-", metavar="FILE", help="[default: standard output]"
)
level = click.option(
    "-l", "--level", type=click.IntRange(0, 12), metavar="LEVEL", help="Of compression, 0-12."
)
write_index = click.option(
    "--write-index", is_flag=True, help="Index the output, which must be sorted."
)
no_pg = click.option("--no-PG", "no_pg", is_flag=True, help="Add no @PG line to the header.")

resources = combined(
    click.option(
        "-@",
        "--threads",
        type=click.IntRange(0),
        metavar="N",
        help="[default: the available cores, up to 8]",
    ),
    click.option("-m", "--memory", metavar="SIZE", help="Memory for sorting.  [default: 768M]"),
    click.option(
        "-T",
        "--temp-dir",
        type=click.Path(),
        metavar="DIR",
        help="Where to spill.  [default: beside the output, else $TMPDIR]",
    ),
    click.option("--quiet", is_flag=True, help="No progress bar and no summary."),
)

writing = combined(
    output_file,
    output_format("<names>; add .gz for BGZF.  [default: by the extension]"),
    level,
    write_index,
    skip_invalid,
    click.option(
        "--rejects", type=FILE, metavar="FILE", help="Skip bad records, and keep them here."
    ),
    no_pg,
    resources,
)
