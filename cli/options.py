"""Arguments and options that several commands share."""

import re
from collections.abc import Callable
from typing import Any

import click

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


class KeepTagsCommand(click.Command):
    """Lets --keep-tags go without a value, and yet not swallow a file name that follows it."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        spelled = [
            "--keep-tags=all" if word == "--keep-tags" and not _TAG_LIST.fullmatch(after) else word
            for word, after in zip(args, [*args[1:], ""], strict=False)
        ]
        return super().parse_args(ctx, spelled)


input_file = click.argument("input", metavar="IN", type=FILE)
graph = click.option("-g", "--graph", type=FILE, metavar="FILE", help="The graph, as FASTA.")
collate = click.option(
    "--collate", is_flag=True, help="Regroup fragments without first trying to stream."
)
sort_output = click.option("--sort", type=ORDER, help="Sort the output.")
output_file = click.option(
    "-o", "--output", type=FILE, default="-", metavar="FILE", help="[default: standard output]"
)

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
    click.option(
        "-O",
        "--format",
        metavar="FORMAT",
        help="tag, sam or bam; add .gz for BGZF.  [default: by the extension]",
    ),
    click.option(
        "-l", "--level", type=click.IntRange(0, 12), metavar="LEVEL", help="Of compression, 0-12."
    ),
    click.option("--skip-invalid", is_flag=True, help="Go on past bad records, and count them."),
    click.option(
        "--rejects", type=FILE, metavar="FILE", help="Skip bad records, and keep them here."
    ),
    click.option("--no-PG", "no_pg", is_flag=True, help="Add no @PG line to the header."),
    resources,
)
