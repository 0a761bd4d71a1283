"""Sorting a file's records without editing them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.input import FileName
from tagfmt.pipeline.copying import check_same_family, copy_records
from tagfmt.pipeline.job import Job, Options
from tagfmt.pipeline.outputs.sink import Sink
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.summary import Summary
from tagfmt.records.keys import Keyer

if TYPE_CHECKING:
    from typing_extensions import Unpack


def sort(
    input: FileName,
    output: FileName = "-",
    *,
    by: str = "position",
    format: str | None = None,
    graph: GraphSource | None = None,
    coordinates: str | None = None,
    **options: Unpack[Options],
) -> Summary:
    """Sort TAG, GAF, SAM or BAM by "position" or by "read", in bounded memory.

    `graph` is needed only as the reference of CRAM, and to index GAF that does not have node IDs.
    """
    with Job(graph, None, coordinates, **options) as job:
        source = job.source(input)
        target = Target.choose(output, format, source.format, options.get("level"))
        check_same_family(source, target)
        sink = Sink(job, source, target, by or "position")
        if target.format is not source.format:
            copy_records(job, source, sink)
        else:
            keyers = job.pool.map(
                lambda chunk: Keyer(source, by, job.skip_invalid).run(chunk),
                source.chunks(job.chunk_bytes),
            )
            sink.write_sorted(
                source.header, ((sink.result_of(keyer), keyer.block) for keyer in keyers)
            )
    return job.summary
