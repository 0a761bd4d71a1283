"""click's options, made from those that the library declares; and arguments that commands share."""

import os
import re
from collections.abc import Callable, Collection
from functools import cache, partial, reduce
from operator import or_
from typing import Any

import click

from tagfmt import options as declared

from .help_texts import Command, Option

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

FILE = click.Path(allow_dash=True, readable=False)
ORDER = click.Choice(["position", "read"])
_TAG_LIST = re.compile(r"all|[A-Za-z][A-Za-z0-9](,[A-Za-z][A-Za-z0-9])*")
_FIRST_IN_HELP = ("graph", "contigs", "format")


def combined(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


class _Command(Command):
    """Makes its declared options only if it is the one that runs, which saves a twentieth."""

    def __init__(self, *arguments: Any, group: Any, but: Collection[str], **more: Any) -> None:
        super().__init__(*arguments, **more)
        self._declared = cache(partial(_options_of, group, but))

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        own = super().get_params(ctx)
        return [*own[: len(self.params)], *self._declared(), *own[len(self.params) :]]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """--keep-tags may go without a value, and yet must not swallow a file name after it."""
        spelled = [
            "--keep-tags=all" if word == "--keep-tags" and not _is_tag_list(after) else word
            for word, after in zip(args, [*args[1:], ""], strict=False)
        ]
        return super().parse_args(ctx, spelled)


def _is_tag_list(word: str) -> bool:
    """Or a mistake for one, being no file."""
    return bool(_TAG_LIST.fullmatch(word) or (word.isalnum() and not os.path.exists(word)))


class Flags(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    name = "flags"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        try:
            return declared.parse_flags(str(value))
        except ValueError as error:
            self.fail(str(error), param, ctx)


_TYPES: dict[str, Any] = {
    "FILE": FILE,
    "DIR": click.Path(),
    "N": click.IntRange(0),
    "BASES": click.IntRange(1),
    "LEVEL": click.IntRange(0, 12),
    "MAPQ": click.FloatRange(0),
    "SHARE": click.FloatRange(0, 1),
    "FLAGS": Flags(),
}


def command(
    group: Any, *examples: str, but: Collection[str] = ()
) -> Callable[[Callable[..., Any]], click.Command]:
    """One with the options of a class in tagfmt/options.py; `but` has spellings to omit."""
    return click.command(cls=_Command, group=group, but=but, epilog="\n".join(examples))


def _options_of(group: Any, but: Collection[str]) -> list[click.Option]:
    made = []
    for keyword in sorted(group.__annotations__, key=_place_in_help):
        for flag in getattr(group.__annotations__[keyword], "__metadata__", ()):
            if names := [name for name in flag.names.split() if name not in but]:
                made.append(_option(keyword, names, flag))
    return [*made, Option(["--quiet"], is_flag=True, help="No progress bar and no summary.")]


def _place_in_help(keyword: str) -> list[bool]:
    return [keyword != each for each in _FIRST_IN_HELP]


def _option(keyword: str, names: list[str], flag: declared.Flag) -> click.Option:
    value = flag.value.removesuffix("...")
    if not value:
        return Option([*names, keyword], is_flag=True, default=None, help=flag.help)
    return Option(
        [*names, keyword],
        type=click.Choice(value.split("|")) if "|" in value else _TYPES.get(value),
        metavar=None if "|" in value else value,
        multiple=value != flag.value,
        callback=_all_flags if value == "FLAGS" else None,
        help=flag.help,
    )


def _all_flags(ctx: click.Context, param: click.Parameter, values: tuple[int, ...]) -> int | None:
    return reduce(or_, values) if values else None


def chosen_order(by: str | None, by_read: bool) -> str | None:
    if by_read and by == "position":
        raise click.UsageError("-n sorts by read, which contradicts --by position")
    return "read" if by_read else by


def named_inputs(given: dict[str, Any]) -> list[str | None]:
    """The files among the options, which no report may be written over."""
    names = (given.get("qname_file") or "").removeprefix("^")
    return [given["graph"], given.get("target_file"), names, *given.get("reads", ())]


input_file = click.argument("input", metavar="IN", type=FILE)
input_files = click.argument("inputs", metavar="IN...", nargs=-1, required=True, type=FILE)
regions = click.argument("more_regions", metavar="[REGION]...", nargs=-1)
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
