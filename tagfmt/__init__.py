"""Normalise, sort and convert graph alignments in the TAG format.

The names here are the whole public API; every submodule is private.
"""

from tagfmt.errors import DataError, TagfmtError, UsageError
from tagfmt.files import Writer, open
from tagfmt.formats.header import Header
from tagfmt.model.step import Step
from tagfmt.ops.compare import compare
from tagfmt.ops.convert import convert, normalize
from tagfmt.ops.graphs import ContigInfo, GraphInfo, graph_convert, graph_info
from tagfmt.ops.index import index
from tagfmt.ops.merge import merge
from tagfmt.ops.simulate import simulate
from tagfmt.ops.sort import sort
from tagfmt.ops.split import split
from tagfmt.ops.stats import stats
from tagfmt.ops.summary import Summary
from tagfmt.ops.validate import validate
from tagfmt.ops.view import view
from tagfmt.optional_fields import Homopolymer, ModifiedBase
from tagfmt.reader import Reader
from tagfmt.scoring.results import AlignerScore, Comparison, MapqScore, Stats
from tagfmt.sidegraph import SideGraph
from tagfmt.validation.report import Finding, Validation
from tagfmt.values import Alignment, Cigar, Path
from tagfmt.version import __version__

__all__ = [
    "AlignerScore",
    "Alignment",
    "Cigar",
    "Comparison",
    "ContigInfo",
    "DataError",
    "Finding",
    "GraphInfo",
    "Header",
    "Homopolymer",
    "MapqScore",
    "ModifiedBase",
    "Path",
    "Reader",
    "SideGraph",
    "Stats",
    "Step",
    "Summary",
    "TagfmtError",
    "UsageError",
    "Validation",
    "Writer",
    "__version__",
    "compare",
    "convert",
    "graph_convert",
    "graph_info",
    "index",
    "merge",
    "normalize",
    "open",
    "simulate",
    "sort",
    "split",
    "stats",
    "validate",
    "view",
]
