"""Normalise, sort and convert graph alignments in the TAG format.

The names here are the whole public API; every submodule is private.
"""

from tagfmt.errors import DataError, TagfmtError, UsageError
from tagfmt.files import Reader, Writer, open
from tagfmt.formats.header import Header
from tagfmt.ops.convert import convert, normalize
from tagfmt.ops.sort import sort
from tagfmt.ops.summary import Summary
from tagfmt.ops.validate import validate
from tagfmt.sidegraph import SideGraph
from tagfmt.validation.report import Finding, Validation
from tagfmt.values import Alignment, Cigar, Path, Step
from tagfmt.version import __version__

__all__ = [
    "Alignment",
    "Cigar",
    "DataError",
    "Finding",
    "Header",
    "Path",
    "Reader",
    "SideGraph",
    "Step",
    "Summary",
    "TagfmtError",
    "UsageError",
    "Validation",
    "Writer",
    "__version__",
    "convert",
    "normalize",
    "open",
    "sort",
    "validate",
]
