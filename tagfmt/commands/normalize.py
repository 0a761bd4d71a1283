"""Converting TAG to TAG, which makes it canonical."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.tag.format import TAG
from tagfmt.io.files.input import FileName
from tagfmt.options import Normalizing
from tagfmt.pipeline.inputs.opening import open_sources
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.target import job_target
from tagfmt.pipeline.preflight import preflight
from tagfmt.pipeline.summary import Summary
from tagfmt.pipeline.writing import Wanted, write_alignments

if TYPE_CHECKING:
    from typing_extensions import Unpack


def normalize(
    input: FileName,
    output: FileName = "-",
    *,
    sort: str | None = None,
    **options: Unpack[Normalizing],
) -> Summary:
    """Rewrite any spelling of TAG as canonical TAG."""
    with Job(Normalizing, options) as job:
        preflight(job, input, output, sort)
        (source,) = open_sources(job, [input])
        target = job_target(job, output, TAG)
        if not source.format.is_native:
            raise DataError(f"this is {source.format.title}, not TAG; use convert", source.name)
        if not target.format.is_native:
            raise UsageError(f"normalize writes only TAG; use convert for {target.format.title}")
        write_alignments(job, [source], Wanted(target, sort, is_canonical=True))
    return job.summary
