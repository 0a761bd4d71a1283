"""A picture of the reads at one place."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from tagfmt.analysis.scoring.figures import stem
from tagfmt.api.value_parsing import ColumnReader
from tagfmt.errors import UsageError
from tagfmt.formats.tag.format import TAG
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.file_kind import text_destination
from tagfmt.io.files.input import FileName, FileNames, file_names
from tagfmt.io.files.roles import Role
from tagfmt.pipeline.job import Job, Resources
from tagfmt.pipeline.selection import lines_in_regions
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.regions import Regions
from tagfmt.records.settings import needed_graph

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from tagfmt.api.value_parsing import Columns


def draw(
    inputs: FileNames,
    region: str,
    output: FileName,
    *,
    graph: GraphSource,
    contigs: ContigPatterns | None = None,
    require_flags: int = 0,
    exclude_flags: int = 0x704,
    min_mapq: float = 0,
    max_reads: int = 200,
    coordinates: str | None = None,
    **resources: Unpack[Resources],
) -> None:
    """Draw a region's alleles, and each input's depth and reads, as a .svg or .html file.

    At most `max_reads` of each input are drawn, chosen by their names. All are counted.
    """
    # The reports load matplotlib, which is slow.
    from tagfmt.report.locus.page import page
    from tagfmt.report.locus.picture import picture, title
    from tagfmt.report.locus.pileup import Pileup, Read
    from tagfmt.report.locus.reference import Reference

    paths = [os.fspath(path) for path in file_names(inputs)]
    if not paths or paths.count("-") > 1:
        raise UsageError("draw needs an input, and can read only one from -")
    if max_reads < 0:
        raise UsageError(f"the number of reads to draw cannot be {max_reads}")
    is_page = _is_page(os.fspath(output))
    with Job.reading(resources, graph, contigs, coordinates=coordinates) as job:
        destination = text_destination(output)
        file = job.output(destination, Role.OUTPUT)
        loaded = needed_graph(job.graph, "draw")
        regions = Regions(FileInfo(loaded.name, TAG, Header()), loaded)
        reference = Reference(loaded, *regions.stretch(region))
        pileups = []
        for path, name in zip(paths, _names(paths), strict=True):
            chunks = lines_in_regions(
                job,
                path,
                [region],
                require_flags=require_flags,
                exclude_flags=exclude_flags,
                min_mapq=min_mapq,
            )
            reads = (Read(*row[:6], row[7]) for row in _rows(path, chunks))
            pileups.append(Pileup(name, reads, reference, max_reads))
        svg = picture(reference, pileups)
        file.write(destination.whole((page(title(reference), svg) if is_page else svg).encode()))


def _is_page(output: str) -> bool:
    extension = os.path.splitext(output.lower().removesuffix(".gz"))[1]
    if extension not in ("", ".svg", ".html", ".htm"):
        raise UsageError(f"{output}: a picture is written as .svg or .html; name it so")
    return extension.startswith(".htm")


def _names(paths: Sequence[str]) -> Sequence[str]:
    """The shortest that tell the inputs apart."""
    for shorten in (stem, os.path.basename):
        names = [shorten("standard input" if path == "-" else path) for path in paths]
        if len(set(names)) == len(names):
            return names
    return paths


def _rows(path: str, chunks: Iterable[Chunk]) -> Iterator[Columns]:
    file_info = FileInfo(path, TAG, Header())
    for chunk in chunks:
        yield from ColumnReader(file_info).run(chunk).rows
