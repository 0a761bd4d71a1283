"""Merging sorted files."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tagfmt.errors import DataError
from tagfmt.io.files.input import FileName, FileNames, file_names
from tagfmt.options import Rewriting
from tagfmt.pipeline.inputs.opening import open_as_one
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.target import job_target
from tagfmt.pipeline.preflight import preflight
from tagfmt.pipeline.summary import Summary
from tagfmt.pipeline.writing import Wanted, write_alignments
from tagfmt.records.source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack


def merge(
    inputs: FileNames,
    output: FileName = "-",
    *,
    by: str | None = None,
    **options: Unpack[Rewriting],
) -> Summary:
    """Merge files that are sorted `by` one order: that which their headers claim, by default."""
    inputs = file_names(inputs)
    with Job(Rewriting, options) as job:
        preflight(job, inputs, output, by)
        sources = open_as_one(job, inputs)
        target = job_target(job, output, sources[0].format)
        wanted = Wanted(target, by or _claimed_order(sources), is_presorted=True)
        write_alignments(job, sources, wanted)
    return job.summary


def _claimed_order(sources: list[Source]) -> str:
    claims = {source.header.sort_order: source for source in sources if source.header.sort_order}
    if len(claims) > 1:
        raise DataError(
            f"it is sorted by read but {claims['position'].name} by position; sort them alike",
            claims["read"].name,
        )
    return next(iter(claims), None) or "position"
