"""Opening a job's files of alignments."""

from collections.abc import Sequence

from tagfmt.errors import UsageError
from tagfmt.formats.table import READABLE
from tagfmt.io.files.input import FileNames, file_names
from tagfmt.pipeline.job import Job
from tagfmt.records.format import Format
from tagfmt.records.source import Source

_READ_AHEAD_BYTES = 3 << 20
"""About what one input holds for each task that it has under way."""


def open_sources(job: Job, inputs: FileNames, is_all_wanted: bool = True) -> list[Source]:
    paths = file_names(inputs)
    if not paths or paths.count("-") > 1:
        raise UsageError("at least one input is needed, and standard input can be read only once")
    have_room = len(paths) == 1 or len(paths) * job.pool.depth * _READ_AHEAD_BYTES <= job.memory
    reads_ahead = have_room and is_all_wanted and not job.selection.regions
    sources = [job.source(path, reads_ahead) for path in paths]
    for source in sources if job.options.get("reads") else ():
        # An aligner that aligned nothing leaves nothing to tell its format by, but for --reads.
        if source.format.is_native and not source.stream.peek(1):
            source.format = source.stored_format = next(f for f in READABLE if f.takes_reads)
    return sources


def open_as_one(job: Job, inputs: FileNames) -> list[Source]:
    """For one output. An empty file has no format of its own, and must not decide that of it."""
    sources = open_sources(job, inputs)
    return [each for each in sources if not _is_blank(each)] or sources[:1]


def adopt_format(sources: Sequence[Source], format: Format) -> None:
    """An empty file is read as TAG, which becomes GAF only with the graph, and GAM never."""
    for source in sources:
        if format.has_named_paths and _is_blank(source):
            source.format = source.stored_format = format


def _is_blank(source: Source) -> bool:
    return not (source.header.lines or source.format.is_binary or source.stream.peek(1))
