"""Normalise, sort, convert and compare graph alignments in the TAG format.

The names in `__all__` are the whole public API; every submodule is private.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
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

# A name is imported when it is first used, so that a command pays only for its own code.
_MODULES = {
    "errors": "DataError TagfmtError UsageError",
    "files": "Writer open",
    "formats.header": "Header",
    "model.step": "Step",
    "ops.compare": "compare",
    "ops.convert": "convert normalize",
    "ops.graphs": "ContigInfo GraphInfo graph_convert graph_info",
    "ops.index": "index",
    "ops.merge": "merge",
    "ops.simulate": "simulate",
    "ops.sort": "sort",
    "ops.split": "split",
    "ops.stats": "stats",
    "ops.summary": "Summary",
    "ops.validate": "validate",
    "ops.view": "view",
    "optional_fields": "Homopolymer ModifiedBase",
    "reader": "Reader",
    "scoring.results": "AlignerScore Comparison MapqScore Stats",
    "sidegraph": "SideGraph",
    "validation.report": "Finding Validation",
    "values": "Alignment Cigar Path",
    "version": "__version__",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        for module, names in _MODULES.items():
            if name in names.split():
                value = globals()[name] = getattr(importlib.import_module(f"tagfmt.{module}"), name)
                return value
        raise AttributeError(f"module 'tagfmt' has no attribute {name!r}")

    def __dir__():
        return __all__
