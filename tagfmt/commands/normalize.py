"""Converting TAG to TAG, which makes it canonical."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.tag.format import TAG
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.input import FileName
from tagfmt.pipeline.job import Job, Options
from tagfmt.pipeline.outputs.sink import Sink
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.recode.decoding import DecodedInput
from tagfmt.pipeline.summary import Summary

if TYPE_CHECKING:
    from typing_extensions import Unpack


def normalize(
    input: FileName,
    output: FileName = "-",
    *,
    format: str | None = None,
    graph: GraphSource | None = None,
    sort: str | None = None,
    collate: bool = False,
    **options: Unpack[Options],
) -> Summary:
    """Rewrite any spelling of TAG as canonical TAG."""
    with Job(graph, **options) as job:
        source = job.source(input)
        target = Target.choose(output, format, TAG, options.get("level"))
        if not source.format.is_native:
            raise DataError(f"this is {source.format.title}, not TAG; use convert", source.name)
        if not target.format.is_native:
            raise UsageError(f"normalize writes only TAG; use convert for {target.format.title}")
        sink, decoded = Sink(job, source, target, sort), DecodedInput(job, source)
        decoded.write(sink, decoded.encoding(target.format), collate)
    return job.summary
