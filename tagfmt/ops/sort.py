"""Sorting a file's records without editing them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.keys import Keyer
from tagfmt.formats.source import LINEAR_FORMATS, Origin
from tagfmt.formats.target import SORTABLE_FORMATS, Target
from tagfmt.io.input import FileName
from tagfmt.ops.convert import transcode
from tagfmt.ops.job import Job, Options
from tagfmt.ops.sink import Sink
from tagfmt.ops.summary import Summary
from tagfmt.sidegraph import GraphSource

if TYPE_CHECKING:
    from typing_extensions import Unpack


def sort(
    input: FileName,
    output: FileName = "-",
    *,
    by: str = "position",
    format: str | None = None,
    graph: GraphSource | None = None,
    **options: Unpack[Options],
) -> Summary:
    """Sort TAG, SAM or BAM by "position" or by "read", in bounded memory.

    `graph` is needed only as the reference of CRAM.
    """
    with Job(graph, **options) as job:
        source = job.source(input)
        target = Target.choose(output, format, source.format, options.get("level"))
        check_same_family(source, target)
        sink = Sink(job, source, target, by or "position")
        if target.format != source.format:
            transcode(job, source, sink)
        else:
            keyers = job.pool.map(
                lambda chunk: Keyer(source, by, job.skip_invalid).run(chunk),
                source.chunks(job.chunk_bytes),
            )
            sink.write_sorted(source.header, ((sink.made(keyer), keyer.block) for keyer in keyers))
    return job.summary


def check_is_sortable(origin: Origin) -> None:
    if origin.format not in SORTABLE_FORMATS:
        raise DataError(f"this is {origin.format.upper()}; convert it to TAG first", origin.name)


def check_same_family(origin: Origin, target: Target) -> None:
    """Only SAM and BAM can stand for each other without a change to the records."""
    check_is_sortable(origin)
    if origin.format != target.format and not {origin.format, target.format} <= {*LINEAR_FORMATS}:
        raise UsageError(
            f"this command does not turn {origin.format.upper()} into {target.format.upper()}; "
            "use convert, which can also --sort"
        )
