"""Scoring aligners against the truth."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tagfmt.analysis.scoring.comparison import score_inputs
from tagfmt.analysis.scoring.figures import stem
from tagfmt.api.results import Comparison
from tagfmt.errors import UsageError
from tagfmt.io.files.file_kind import text_destination
from tagfmt.io.files.input import FileName, FileNames, file_names
from tagfmt.io.files.roles import Role
from tagfmt.options import Reading
from tagfmt.pipeline.inputs.opening import open_sources
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.route import Route

if TYPE_CHECKING:
    from typing_extensions import Unpack


def compare(
    truth: FileName,
    inputs: FileNames,
    *,
    min_overlap: float = 0.5,
    differences: FileName | None = None,
    **options: Unpack[Reading],
) -> Comparison:
    """Score each input's primary alignments against the truth's, in any formats and orders.

    A read is correct when it has at least `min_overlap` of the truth's aligned bases on the same
    oriented graph bases, or is unmapped in both. The others are listed in `differences`.
    """
    paths = [truth, *file_names(inputs)]
    if len(paths) < 2 or paths.count("-") > 1:
        raise UsageError("compare needs an input beside the truth, and can read only one from -")
    if not 0 <= min_overlap <= 1:
        raise UsageError(f"the least overlap must be a share from 0 to 1, not {min_overlap}")
    with Job(Reading, options) as job:
        report = text_destination(differences) if differences else None
        listing = job.output(report, Role.OUTPUT) if report else None
        routes = [Route(job, source) for source in open_sources(job, paths)]
        write = (lambda data: listing.write(report.pack(data))) if listing and report else None
        scores = score_inputs(job, routes, min_overlap, write)
        if listing and report:
            listing.write(report.end())
    return Comparison(stem(routes[0].source.name), min_overlap, scores)
