"""Cutting a file into shards that can be worked on apart.

Sorting breaks ties by input order, and merging by the order of the files. So shards are consecutive
stretches of the stream of fragments that a single run would see, and are not dealt out in turn.
"""

from __future__ import annotations

import os
import re
import struct
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

from tagfmt.errors import UsageError
from tagfmt.formats.header import Header, with_order, with_program
from tagfmt.formats.records import Chunk
from tagfmt.formats.shards import Mover, nearest_boundary
from tagfmt.formats.source import Source
from tagfmt.formats.target import FORMATS, Target
from tagfmt.graph.choice import Words
from tagfmt.io import bgzf
from tagfmt.io.input import FileName, FileNames, file_names
from tagfmt.io.output import check_apart
from tagfmt.io.spill import SpillFile
from tagfmt.io.stream import Data, Stream
from tagfmt.ops.grouping import feed_fragments
from tagfmt.ops.job import Job, Resources
from tagfmt.ops.summary import Summary
from tagfmt.sidegraph import GraphSource

if TYPE_CHECKING:
    from typing_extensions import Unpack

_EXTENSION = re.compile(rf"(\.({'|'.join(FORMATS)}))?(\.b?gz)?\Z", re.IGNORECASE)
_PIECE_SIZES = struct.Struct("<QQ")


def split(
    input: FileName,
    outputs: FileNames,
    *,
    shards: int | None = None,
    format: str | None = None,
    level: int | None = None,
    collate: bool = False,
    graph: GraphSource | None = None,
    contigs: Words | None = None,
    command_line: str | None = None,
    no_pg: bool = False,
    **resources: Unpack[Resources],
) -> Summary:
    """Move the records of TAG, SAM, BAM or GAF into shards of about equal size, fragments whole.

    `outputs` names each shard. Given a number of `shards`, it is one pattern instead: a name with
    {} for the shard's number, a prefix or a directory. `graph` and `contigs` are only for CRAM.
    """
    with Job.reading(resources, graph, contigs) as job:
        source = job.source(input)
        paths = file_names(outputs)
        if shards is not None:
            paths = _numbered(paths, shards, format or source.format)
        targets = [Target.choose(path, format, source.format, level) for path in paths]
        _check_targets(source, targets)
        # Opened before the input is read, so that a bad path shows at once.
        output = job.enter_context(targets[0].open())
        job.spill_beside(output)
        queue = job.enter_context(closing(_Queue(job, source, targets[0])))
        feed_fragments(job, source, queue.fill, queue, collate)
        header = _shard_header(source, queue.is_regrouped, no_pg, command_line)
        start = targets[0].start(header)
        for number, target in enumerate(targets):
            output = job.enter_context(target.open()) if number else output
            output.write(start)
            for data in queue.take_up_to(queue.size * (number + 1) // len(targets)):
                output.write(data)
            output.write(target.end())
            output.close()
    return job.summary


def _numbered(patterns: Sequence[FileName], count: int, format_name: str) -> list[FileName]:
    """Numbers have one width, so that a shell's * lists the shards in their order."""
    if len(patterns) != 1 or patterns[0] == "-" or count < 1:
        raise UsageError("a number of shards must be at least 1, and needs one pattern of names")
    pattern = _with_placeholder(os.fspath(patterns[0]), format_name)
    width = len(str(count - 1))
    return [pattern.replace("{}", f"{number:0{width}}") for number in range(count)]


def _with_placeholder(name: str, format_name: str) -> str:
    if "{}" in name:
        return name
    if name.endswith(os.sep) or os.path.isdir(name):
        os.makedirs(name, exist_ok=True)
        name = os.path.join(name, "shard")
    prefix = _EXTENSION.sub("", name, count=1)
    extension = name.removeprefix(prefix) or f".{format_name}"
    return prefix + ("{}" if prefix.endswith((".", "-", "_")) else ".{}") + extension


def _check_targets(source: Source, targets: Sequence[Target]) -> None:
    if not targets:
        raise UsageError("split needs at least one output")
    check_apart([target.path for target in targets], [source.name])
    for target in targets:
        if target.format != source.format or target.is_cram:
            raise UsageError(
                f"{target.path}: the shards of this input are {source.format.upper()}; "
                "for another format, convert before or after splitting"
            )
        if target.level != targets[0].level:
            raise UsageError(f"{target.path}: either all shards are compressed, or none")


def _shard_header(
    source: Source, is_regrouped: bool, no_pg: bool, command_line: str | None
) -> Header:
    header = source.header
    if is_regrouped and header.sort_order:
        header = with_order(header, source.format, None)
    # Most readers of GAF know no header, and @PG alone would make an empty TAG shard look like SAM.
    takes_program = source.linear or (source.format == "tag" and header.records("HD"))
    return with_program(header, command_line) if takes_program and not no_pg else header


class _Queue:
    """All the fragments, kept on disk because where to cut depends on how many there are.

    They wait in pieces that are packed as the shards will be, so only a piece that is cut through
    is compressed twice. Sizes and goals are in bytes before packing.
    """

    can_restart = True

    def __init__(self, job: Job, source: Source, target: Target) -> None:
        self._job = job
        self._source = source
        self._target = target
        self._file = SpillFile(job.temp_dir)
        self.size = 0
        self.is_regrouped = False
        self._offset = self._taken = 0
        self._cut_piece = memoryview(b"")

    def fill(self, chunks: Iterable[Chunk]) -> None:
        for chunk, mover, packed in self._job.pool.map(self._moved, chunks):
            self._file.append(_PIECE_SIZES.pack(len(mover.data), len(packed)))
            self._file.append(packed)
            self.size += len(mover.data)
            self.is_regrouped = chunk.numbers is not None
            self._job.summary.records += mover.records

    def restart(self) -> None:
        self._file.close()
        self._file, self.size, self._job.summary = SpillFile(self._job.temp_dir), 0, Summary()

    def take_up_to(self, goal: int) -> Iterator[Data]:
        """Packed fragments, until all that have been taken come as near to `goal` as they can."""
        if self._cut_piece:
            yield self._cut_near(goal)
        while self._taken < goal and not self._cut_piece:
            size, packed = self._next_piece()
            if self._taken + size <= goal:
                self._taken += size
                yield packed
            else:
                self._cut_piece = memoryview(self._unpacked(packed))
                yield self._cut_near(goal)

    def close(self) -> None:
        self._file.close()

    def _moved(self, chunk: Chunk) -> tuple[Chunk, Mover, Data]:
        mover = Mover(self._source).run(chunk)
        return chunk, mover, self._target.pack(mover.data)

    def _next_piece(self) -> tuple[int, bytes]:
        size, packed_size = _PIECE_SIZES.unpack(self._file.read(self._offset, _PIECE_SIZES.size))
        self._offset += _PIECE_SIZES.size + packed_size
        return size, self._file.read(self._offset - packed_size, packed_size)

    def _unpacked(self, packed: bytes) -> bytes:
        if self._target.level is None:
            return packed
        blocks = bgzf.blocks(Stream([packed, bgzf.EOF_MARKER]))
        return b"".join(block.inflate() for block in blocks)

    def _cut_near(self, goal: int) -> Data:
        end = nearest_boundary(self._cut_piece, self._source.format, goal - self._taken)
        head, self._cut_piece = self._cut_piece[:end], self._cut_piece[end:]
        self._taken += end
        return self._target.pack(head)
