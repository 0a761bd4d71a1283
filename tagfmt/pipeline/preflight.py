"""What can be checked before a pipe is opened, as its writer may take an hour to begin.

A file's first bytes come at once, so there the same faults show in their own time.
"""

import errno
import os

from tagfmt.errors import UsageError
from tagfmt.formats.sam.format import SAM
from tagfmt.formats.tag.format import TAG
from tagfmt.graph.choice import choose_contigs
from tagfmt.io.files.input import FileName, FileNames, file_names
from tagfmt.io.files.output import folder_of, naming_errors
from tagfmt.io.files.pipes import is_pipe
from tagfmt.io.files.spill import nameless_file
from tagfmt.io.notices import tell
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.sink import check_target, check_transcoder
from tagfmt.pipeline.outputs.target import Target, job_target
from tagfmt.pipeline.recode.encoding import write_settings
from tagfmt.pipeline.writing import check_options_apply
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.settings import ProjectionSettings, WriteSettings


def preflight(
    job: Job,
    inputs: FileNames,
    output: FileName,
    order: str | None = None,
    has_other_output: bool = False,
) -> None:
    if not any(path == "-" or is_pipe(os.fspath(path)) for path in file_names(inputs)):
        return
    for path in filter(None, (output, job.options.get("rejects"))):
        _check_can_create(os.fspath(path))
    for path in file_names(job.options.get("reads") or ()):
        if path != "-":
            os.stat(path)
    job.temp_dir = job.temp_dir or folder_of(output)
    target = job_target(job, output, TAG)
    if target == job_target(job, output, SAM):  # else its format will follow from the input's
        check_target(job, target, order if target.format.is_sortable else None)
        if not has_other_output:
            check_options_apply(job, [target])
    settings = write_settings(job)
    if job.contigs and job.graph:
        choose_contigs(job.graph, job.contigs)
    if target.format.is_linear and job.options.get("graph"):
        if settings.projection != ProjectionSettings():
            _check_projection(job, target, settings)
        else:
            _warn_of_projection(job, target, settings)


def _check_can_create(path: str) -> None:
    with naming_errors(path):
        if os.path.isdir(path):
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        if folder := folder_of(path):
            nameless_file(folder).close()


def _check_projection(job: Job, target: Target, settings: WriteSettings) -> None:
    """The job keeps the index of the contigs that this makes."""
    unseen = FileInfo("the input", TAG, Header())
    header = target.format.encoding(unseen, job.graph, settings).header
    check_transcoder(job, target, header)


def _warn_of_projection(job: Job, target: Target, settings: WriteSettings) -> None:
    """The input may be SAM, and then need no projecting."""
    try:
        _check_projection(job, target, settings)
    except UsageError as error:
        tell(f"warning: unless the input is SAM, BAM or CRAM, this job will fail: {error}")
