"""Listing the faults of a file of alignments."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from tagfmt.analysis.validation.checking import FileCheck
from tagfmt.analysis.validation.findings import Validation
from tagfmt.errors import UsageError
from tagfmt.io.files.input import FileName
from tagfmt.options import Validating
from tagfmt.pipeline.job import Job

if TYPE_CHECKING:
    from typing_extensions import Unpack


def validate(input: FileName, *, examples: int = 5, **options: Unpack[Validating]) -> Validation:
    """Count every fault of a file, and describe the first `examples` of each rule.

    A fault raises nothing. Records are also checked against the `graph`, and GAF against `reads`.
    """
    if examples < 0:
        raise UsageError(f"the number of examples cannot be {examples}")
    with Job(Validating, options) as job:
        return FileCheck(job, min(examples, sys.maxsize)).run(input)
