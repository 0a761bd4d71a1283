"""Opening a file of alignments."""

from __future__ import annotations

from typing import Literal, overload

from tagfmt.api.reader import Reader
from tagfmt.api.writer import Writer
from tagfmt.errors import UsageError
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.input import FileName, FileNames
from tagfmt.pipeline.recode.decoding import Tags
from tagfmt.records.header import Header


@overload
def open(
    path: FileName,
    mode: Literal["r"] = "r",
    *,
    graph: GraphSource | None = None,
    contigs: ContigPatterns | None = None,
    keep_tags: Tags = False,
    reads: FileNames = (),
    coordinates: str | None = None,
) -> Reader: ...


@overload
def open(
    path: FileName,
    mode: Literal["w"],
    *,
    graph: GraphSource | None = None,
    contigs: ContigPatterns | None = None,
    header: Header | None = None,
    format: str | None = None,
) -> Writer: ...


def open(
    path: FileName,
    mode: str = "r",
    *,
    graph: GraphSource | None = None,
    contigs: ContigPatterns | None = None,
    keep_tags: Tags = False,
    reads: FileNames = (),
    coordinates: str | None = None,
    header: Header | None = None,
    format: str | None = None,
) -> Reader | Writer:
    """Open a file of alignments to read ("r") or write ("w"). "-" is standard input or output."""
    if mode == "r":
        return Reader(path, graph, keep_tags, contigs, reads, coordinates)
    if mode == "w":
        return Writer(path, header or Header(), format, graph, contigs)
    raise UsageError(f'the mode must be "r" or "w", not {mode!r}')
