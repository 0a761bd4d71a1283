"""Selecting records, to print, write, count or tabulate them."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from tagfmt.errors import UsageError
from tagfmt.formats.sam.format import SAM
from tagfmt.formats.table import counterpart
from tagfmt.io.files.input import FileName
from tagfmt.options import Rewriting, Texts
from tagfmt.pipeline.inputs.opening import open_sources
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.target import Target, job_target
from tagfmt.pipeline.preflight import preflight
from tagfmt.pipeline.summary import Summary
from tagfmt.pipeline.writing import Wanted, count_records, write_alignments, write_columns
from tagfmt.records.format import Format
from tagfmt.records.source import Source
from tagfmt.selection.selection import texts

if TYPE_CHECKING:
    from typing_extensions import Unpack


def view(
    input: FileName,
    output: FileName = "-",
    *,
    count: bool = False,
    columns: Texts = None,
    unselected: FileName | None = None,
    header: bool | None = None,
    header_only: bool = False,
    **options: Unpack[Rewriting],
) -> Summary:
    """Write the records that the selection takes, each once; and the others to `unselected`.

    With `count`, nothing is written; with `columns`, a table of those words. Text on standard
    output has a header only if `header` is true.
    """
    if count and (options.get("rejects") or unselected or columns):
        raise UsageError(
            "counting writes nothing, so it takes no -U or --columns; "
            "use --skip-invalid in place of --rejects"
        )
    for edit in ("mark_duplicates", "remove_duplicates", "unpaired") if count or columns else ():
        if options.get(edit):
            raise UsageError(
                f"--{edit.replace('_', '-')} changes what is written; pipe that to this command"
            )
    level = options.get("level")
    with Job(Rewriting, options) as job:
        if not (count or columns):
            preflight(job, input, output, has_other_output=bool(unselected))
        (source,) = open_sources(job, [input], is_all_wanted=not header_only)
        if count:
            count_records(job, source, has_records=not header_only)
            return job.summary
        if columns:
            target = Target.of_table(output, options.get("format"), level)
        else:
            target = job_target(job, output, _usual(source.format, output, header_only))
            _check_can_print(job, source, target)
        like = source.format if columns else target.stored_format
        others = Target.choose(unselected, None, like, level) if unselected else None
        if header is None:
            header = target.path != "-" or target.level is not None
        wanted = Wanted(
            target,
            has_header=header or header_only or target.format.is_binary,
            has_records=not header_only,
            unselected=others,
        )
        if columns:
            write_columns(job, source, ",".join(texts(columns)), wanted)
        else:
            write_alignments(job, [source], wanted)
    return job.summary


def _check_can_print(job: Job, source: Source, target: Target) -> None:
    if not (source.format.can_write or source.format is target.format or job.options.get("graph")):
        raise UsageError(
            f"{source.format.title} as {target.stored_format.title} needs the graph; pass it with "
            f"-g, keep the format with -O {source.format.name}, or look at it without: "
            "--columns qname,flag,mapq,identity,cigar"
        )


def _usual(format: Format, output: FileName, header_only: bool) -> Format:
    if not format.can_write:
        return counterpart(format)
    wants_text = output == "-" and (header_only or os.isatty(1))
    return SAM if format.is_linear and wants_text else format
