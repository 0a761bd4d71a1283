"""Writing the index of a file that is sorted by position."""

from collections.abc import Iterable
from functools import partial

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.detection import binary_format, open_source
from tagfmt.formats.table import FORMATS
from tagfmt.io.files.file_kind import in_words
from tagfmt.io.files.input import FileName, Input, Progress
from tagfmt.io.files.output import Output
from tagfmt.io.files.roles import Role
from tagfmt.io.memory.stream import Data
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.placing import place_records
from tagfmt.records.format import IndexInput
from tagfmt.records.offsets import BlockMap
from tagfmt.records.source import Source


def indexable_formats() -> str:
    return in_words(
        format.title if format.is_binary else f"BGZF-compressed {format.title}"
        for format in FORMATS
        if format.record_format.index
    )


def write_index(
    job: Job,
    path: FileName,
    name: str,
    progress: Progress | None,
    output: FileName | None = None,
    csi: bool = False,
) -> str:
    """Index the file that is now at `path` and will be known as `name`."""
    blocks = BlockMap()
    file = job.enter_context(Input(path, job.pool, progress, blocks.add))
    if file.size is None:
        raise UsageError("only a regular file can be indexed, not a pipe")
    file.name = name
    opened: list[Output] = []

    def open_index(suffix: str) -> Output:
        job.files.add(output or name + suffix, Role.NEW_INDEX)
        opened.append(job.enter_context(Output(output or name + suffix)))
        return opened[0]

    if (format := binary_format(file.stream)) and format.transcoder:
        format.transcoder.write_index(file.path, name, open_index)
    else:
        source = open_source(file)
        if source.format.has_named_paths:
            place_records(job, source, job.contigs)
        suffix, pieces = _encode_index(job, source, blocks, csi)
        written = open_index(suffix)
        for piece in pieces:
            written.write(piece)
    return opened[0].path


def _encode_index(
    job: Job, source: Source, blocks: BlockMap, csi: bool
) -> tuple[str, Iterable[Data]]:
    is_as_stored = source.stream is source.input.stream
    if not (source.format.index and source.input.is_bgzf and is_as_stored):
        raise DataError(
            f"only {indexable_formats()} can be indexed (gzip is not BGZF); write one with "
            "tagfmt sort -o FILE.bam, FILE.tag.gz or FILE.gaf.gz",
            source.name,
        )
    new_sorter = partial(job.sorter, "position", are_lines=False)
    indexed = IndexInput(source, source.input, blocks.chunks(source), job.pool, new_sorter)
    return source.format.index.encode(indexed, csi)
