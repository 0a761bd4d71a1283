"""Cutting a file into shards that can be worked on apart.

Sorting breaks ties by input order, and merging by the order of the files. So shards are consecutive
stretches of the stream of fragments that a single run would see, and are not dealt out in turn.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from contextlib import closing
from typing import TYPE_CHECKING

from tagfmt.errors import UsageError
from tagfmt.formats.table import FORMATS
from tagfmt.io.files.input import FileName, FileNames, file_names
from tagfmt.io.files.roles import Role
from tagfmt.options import Splitting
from tagfmt.pipeline.inputs.opening import open_sources
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.shard_queue import ShardQueue
from tagfmt.pipeline.outputs.sink import with_our_program
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.route import Route
from tagfmt.pipeline.summary import Summary
from tagfmt.records.header import Header
from tagfmt.records.source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack

_EXTENSIONS = "|".join(extension for each in FORMATS for extension in each.extensions)
_EXTENSION = re.compile(rf"(\.({_EXTENSIONS}))?(\.b?gz)?\Z", re.IGNORECASE)


def split(
    input: FileName,
    outputs: FileNames,
    *,
    shards: int | None = None,
    **options: Unpack[Splitting],
) -> Summary:
    """Move the records of any format into shards of about equal size, fragments whole.

    `outputs` names each shard. Given a number of `shards`, it is one pattern instead: a name with
    {} for the shard's number, a prefix or a directory.
    """
    format, level = options.get("format"), options.get("level")
    with Job(Splitting, options) as job:
        (source,) = open_sources(job, [input])
        paths = file_names(outputs)
        if shards is not None:
            paths = _numbered(paths, shards, format or source.format.name)
        targets = [Target.choose(path, format, source.format, level) for path in paths]
        _check_targets(source, targets)
        # Opened before the input is read, so that a bad path shows at once.
        outputs_in_turn = (job.output(target, Role.OUTPUT) for target in targets)
        output = next(outputs_in_turn)
        route = Route(job, source)
        queue = ShardQueue(job, source, targets[0], route.moving_fragments())
        route.feed(job.enter_context(closing(queue)).fill, queue)
        header = _shard_header(job, source, queue.is_regrouped)
        start = targets[0].start(header)
        for number, target in enumerate(targets):
            output = next(outputs_in_turn) if number else output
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
    for target in targets:
        if target.stored_format is not source.format:
            raise UsageError(
                f"{target.path}: the shards of this input are {source.format.title}; "
                "for another format, convert before or after splitting"
            )
        if target.level != targets[0].level:
            raise UsageError(f"{target.path}: either all shards are compressed, or none")


def _shard_header(job: Job, source: Source, is_regrouped: bool) -> Header:
    header = source.header
    if is_regrouped and header.sort_order:
        header = source.format.with_order(header, None)
    return with_our_program(job, header, source.format)
