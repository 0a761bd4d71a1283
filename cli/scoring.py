"""The commands that report figures."""

import os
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


@options.command(Decoding, "tagfmt stats reads.gam -g graph.gbz --html stats.html")
@options.input_file
@options.regions
@reporting
@click.option(
    "--multiqc",
    type=click.Path(),
    metavar="NAME_mqc.json",
    help="Also write the sample NAME for MultiQC, with a file for each plot beside it.",
)
def stats(
    input: str, output: str, as_json: bool, html: str | None, multiqc: str | None, **given: Any
) -> None:
    """Count reads and bases, and sum up MAPQ, identity and length."""
    sample, sections = _multiqc_files(multiqc, input) if multiqc else (None, {})
    check_reports(
        [*_reports(output, html), *sections.values()], [input, *options.named_inputs(given)]
    )
    result = call("stats", input, **_spilling(output, given))
    if sample:
        _write_multiqc(result.to_multiqc(sample), sections)
    _present(result, output, as_json, html)


def _multiqc_files(name: str, input: str) -> tuple[str, dict[str, str]]:
    """The sample, and a file for each section. MultiQC finds them only by their ending."""
    from tagfmt.analysis.scoring.figures import stem
    from tagfmt.report.multiqc import PLOTS

    if os.path.isdir(name) or name.endswith(os.sep):
        name = os.path.join(name, stem(input) if os.path.isfile(input) else "")
    prefix = name.removesuffix(".json").removesuffix("_mqc")
    if (sample := os.path.basename(prefix)) in ("", "-"):
        raise click.UsageError("--multiqc needs a file that names the sample, as in NAME_mqc.json")
    plots = {each: f"{prefix}.{each}_mqc.json" for each in PLOTS}
    return sample, {"general": f"{prefix}_mqc.json", **plots}


def _write_multiqc(sections: dict[str, Any], files: dict[str, str]) -> None:
    import json

    for name, section in sections.items():
        emit(f"{json.dumps(section)}\n", files[name])


@options.command(
    Reading, "tagfmt compare truth.tag reads.gam reads.bam -g graph.gbz --html ranking.html"
)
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
