"""Holding a file to the TAG specification."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

from tagfmt.analysis.validation.checkers import Checker, FragmentChecker
from tagfmt.analysis.validation.checking import FindingTotals, OrderCheckedSource
from tagfmt.analysis.validation.findings import Validation
from tagfmt.errors import DataError, UsageError
from tagfmt.formats.detection import open_source
from tagfmt.graph.sources.loading import GraphSource, open_graph
from tagfmt.io.files.input import FileName
from tagfmt.pipeline.fragments.grouping import feed_fragments
from tagfmt.pipeline.job import Job, Resources
from tagfmt.records.chunks import Chunk
from tagfmt.records.source import Source

if TYPE_CHECKING:
    from typing_extensions import Unpack


def validate(
    input: FileName,
    *,
    graph: GraphSource | None = None,
    collate: bool = False,
    examples: int = 5,
    **resources: Unpack[Resources],
) -> Validation:
    """Count every breach of the TAG specification, and describe the first `examples` of each rule.

    A breach raises nothing. With a `graph`, paths and matches are checked against it too.
    """
    if examples < 0:
        raise UsageError(f"the number of examples cannot be {examples}")
    examples = min(examples, sys.maxsize)
    with Job.reading(resources) as job:
        source = OrderCheckedSource(_open_tag(job, input), job, examples)
        if loaded := open_graph(graph, job.load_context):
            source.format.check_graph(source, loaded)
        sequences = loaded.sequences if loaded else None
        found = FindingTotals(examples)

        def check_chunk(chunk: Chunk) -> Checker:
            return FragmentChecker(source, examples, sequences).run(chunk)

        def check(chunks: Iterable[Chunk]) -> None:
            for checker in job.pool.map(check_chunk, chunks):
                found.records += checker.records
                found.add(checker.counts, checker.findings)

        feed_fragments(job, source, check, found, collate)
    found.add(source.misplaced.counts, source.misplaced.first())
    return found.report()


def _open_tag(job: Job, path: FileName) -> Source:
    source = open_source(job.input(path))
    if not source.format.is_native:
        raise DataError(
            f"this is {source.format.title}, and validate checks only TAG; use convert first",
            source.name,
        )
    return source
