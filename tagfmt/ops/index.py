"""Indexing a file that is sorted by position."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.keys import in_order
from tagfmt.formats.records import Chunk
from tagfmt.formats.sniff import is_cram
from tagfmt.formats.source import Source
from tagfmt.indexes.bam_index import encode_bam_index, needs_csi
from tagfmt.indexes.offsets import BlockMap
from tagfmt.indexes.query import SUFFIXES
from tagfmt.indexes.tag_cells import CellFinder
from tagfmt.indexes.tag_index import encode_tag_index
from tagfmt.io.input import FileName, Input
from tagfmt.io.output import Output, check_apart
from tagfmt.io.stream import Data
from tagfmt.ops.job import Job, Resources

if TYPE_CHECKING:
    from typing_extensions import Unpack


def index(
    input: FileName,
    output: FileName | None = None,
    *,
    csi: bool = False,
    **resources: Unpack[Resources],
) -> str:
    """Index BAM, CRAM or BGZF TAG that is sorted by position, and return the index's path.

    That is the input's with .tgi, .bai, .csi or .crai added. CSI is chosen where a contig needs it.
    """
    with Job.reading(resources) as job:
        return write_index(job, input, os.fspath(input), output, csi)


def can_index(format_name: str) -> bool:
    return format_name in SUFFIXES


def write_index(
    job: Job, path: FileName, name: str, output: FileName | None = None, csi: bool = False
) -> str:
    """Index the file that is now at `path` and will be known as `name`."""
    blocks = BlockMap()
    file = job.enter_context(Input(path, job.pool, job.options.get("progress"), blocks.add))
    if file.size is None:
        raise UsageError("only a regular file can be indexed, not a pipe")
    file.name = name
    if is_cram(file):
        written = _open_index(job, name, output or f"{name}.crai")
        job.cram().write_index(file.path, name, written)
        return written.path
    suffix, pieces = _encode_index(job, Source(file), blocks, csi)
    written = _open_index(job, name, output or name + suffix)
    for piece in pieces:
        written.write(piece)
    return written.path


def _open_index(job: Job, indexed: str, path: FileName) -> Output:
    check_apart([path], [indexed])
    return job.enter_context(Output(path))


def _encode_index(
    job: Job, source: Source, blocks: BlockMap, csi: bool
) -> tuple[str, Iterable[Data]]:
    _check_indexable(source)
    if source.format == "tag":
        return ".tgi", encode_tag_index(
            source.input, _tag_entries(job, source, blocks.chunks(source))
        )
    csi = csi or needs_csi(source)
    return ".csi" if csi else ".bai", [encode_bam_index(source, blocks.chunks(source), csi)]


def _check_indexable(source: Source) -> None:
    if not (can_index(source.format) and source.input.is_bgzf) or (
        source.stream is not source.input.stream
    ):
        raise DataError(
            "only BAM and BGZF-compressed TAG can be indexed; write one with "
            "tagfmt sort -o FILE.bam or -o FILE.tag.gz",
            source.name,
        )


def _tag_entries(job: Job, source: Source, chunks: Iterable[tuple[Chunk, bytes]]) -> Iterator[Data]:
    with job.sorter("position", "bam") as sorter:
        for finder in in_order(job.pool.map(lambda each: CellFinder(source).find(*each), chunks)):
            sorter.add(finder.block)
        yield from sorter.drain(lambda block: block.data)
