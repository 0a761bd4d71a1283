"""Listing the faults of a file of alignments."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from tagfmt.analysis.validation.checking import FileCheck
from tagfmt.analysis.validation.findings import Validation
from tagfmt.errors import UsageError
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.input import FileName, FileNames, file_names
from tagfmt.pipeline.job import Job, Resources

if TYPE_CHECKING:
    from typing_extensions import Unpack


def validate(
    input: FileName,
    *,
    graph: GraphSource | None = None,
    contigs: ContigPatterns | None = None,
    coordinates: str | None = None,
    reads: FileNames = (),
    collate: bool = False,
    examples: int = 5,
    **resources: Unpack[Resources],
) -> Validation:
    """Count every fault of a file, and describe the first `examples` of each rule.

    A fault raises nothing. Records are also checked against the `graph`, and GAF against `reads`.
    """
    if examples < 0:
        raise UsageError(f"the number of examples cannot be {examples}")
    with Job.reading(resources, graph, contigs, coordinates=coordinates) as job:
        return FileCheck(job, min(examples, sys.maxsize), collate).run(input, file_names(reads))
