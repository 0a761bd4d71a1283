"""Opening a file of alignments."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from tagfmt.api.reader import Reader
from tagfmt.api.writer import Writer
from tagfmt.errors import UsageError
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.input import FileName, FileNames
from tagfmt.options import Selecting, Tags
from tagfmt.records.header import Header

if TYPE_CHECKING:
    from typing_extensions import Unpack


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
    **selection: Unpack[Selecting],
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
    **selection: Unpack[Selecting],
) -> Reader | Writer:
    """Open a file of alignments to read ("r") or write ("w"). "-" is standard input or output.

    A reader takes the keywords with which the commands select, such as `expression`.
    """
    if mode == "r":
        return Reader(path, graph, keep_tags, contigs, reads, coordinates, **selection)
    if selection:
        raise UsageError(f"{min(selection)} is for reading")
    if mode == "w":
        return Writer(path, header or Header(), format, graph, contigs)
    raise UsageError(f'the mode must be "r" or "w", not {mode!r}')
