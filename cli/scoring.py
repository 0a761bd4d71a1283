"""The commands that report figures."""

from typing import Any

import click

from tagfmt.options import Decoding, Reading

from . import options
from .running import call, check_reports, emit, manners, report

reporting = options.combined(
    options.as_json,
    click.option("--html", type=options.FILE, metavar="FILE", help="Also write a page with plots."),
    options.output_file,
)


@options.command(Decoding)
@options.input_file
@options.regions
@reporting
def stats(input: str, output: str, as_json: bool, html: str | None, **given: Any) -> None:
    """Count reads, bases and jumps, with the distributions of MAPQ, identity and length."""
    check_reports(_reports(output, html), [input, *options.named_inputs(given)])
    _present(call("stats", input, **_spilling(output, given)), output, as_json, html)


@options.command(Reading)
@click.argument("truth", type=options.FILE)
@options.input_files
@click.option(
    "--min-overlap",
    type=click.FloatRange(0, 1),
    metavar="SHARE",
    help="Of the true bases, for a read to be correct.  [default: 0.5]",
)
@click.option(
    "--differences", type=options.FILE, metavar="FILE", help="List the reads that are not correct."
)
@reporting
def compare(
    truth: str, inputs: list[str], output: str, as_json: bool, html: str | None, **given: Any
) -> None:
    """Rank aligners by how many reads they place as TRUTH does."""
    reports = [*_reports(output, html), given["differences"]]
    check_reports(reports, [truth, *inputs, *options.named_inputs(given)])
    _present(call("compare", truth, inputs, **_spilling(output, given)), output, as_json, html)


def _spilling(output: str, given: dict[str, Any]) -> dict[str, Any]:
    """Beside the report, which the library never sees."""
    from tagfmt.io.files.output import folder_of

    return given | {"temp_dir": given["temp_dir"] or folder_of(output)}


def _reports(output: str, html: str | None) -> list[str | None]:
    """A page on standard output takes the table's place."""
    return [output, None if html == output == "-" else html]


def _present(result: Any, output: str, as_json: bool, html: str | None) -> None:
    if html:
        with manners():
            page = result.to_html()
        emit(page, html)
    if html != output:
        report(result, as_json, output)


COMMANDS = [stats, compare]
