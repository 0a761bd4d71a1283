"""Sorting records."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tagfmt.io.files.input import FileName, FileNames, file_names
from tagfmt.options import Rewriting
from tagfmt.pipeline.inputs.opening import open_as_one
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.target import job_target
from tagfmt.pipeline.preflight import preflight
from tagfmt.pipeline.summary import Summary
from tagfmt.pipeline.writing import Wanted, write_alignments

if TYPE_CHECKING:
    from typing_extensions import Unpack


def sort(
    input: FileNames, output: FileName = "-", *, by: str = "position", **options: Unpack[Rewriting]
) -> Summary:
    """Sort one file, or several together, by "position" or by "read", in bounded memory.

    The output has the input's format unless its name or `format` says otherwise.
    """
    input = file_names(input)
    with Job(Rewriting, options) as job:
        preflight(job, input, output, by or "position")
        sources = open_as_one(job, input)
        target = job_target(job, output, sources[0].format)
        write_alignments(job, sources, Wanted(target, by or "position"))
    return job.summary
