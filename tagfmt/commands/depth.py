"""Depth of coverage."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from typing import TYPE_CHECKING

from tagfmt.analysis.depth.counting import Counting
from tagfmt.analysis.depth.tables import BaseTable, ContigTable, JoinTable, Request, SequenceTable
from tagfmt.errors import UsageError
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.file_kind import text_destination
from tagfmt.io.files.input import FileName, FileNames
from tagfmt.io.files.roles import Role
from tagfmt.pipeline.inputs.dictionary import dictionary_reader
from tagfmt.pipeline.job import Job, Resources
from tagfmt.pipeline.recode.decoding import DecodedInput
from tagfmt.pipeline.summary import Summary, tell_what_is_unscored
from tagfmt.records.references import implied_graph
from tagfmt.records.settings import ContigChoice, needed_graph

if TYPE_CHECKING:
    from typing_extensions import Unpack

_TABLES = {"base": BaseTable, "sequence": SequenceTable, "join": JoinTable}


def depth(
    input: FileName,
    output: FileName = "-",
    *,
    regions: str | Iterable[str] = (),
    by: str = "base",
    graph: GraphSource | None = None,
    contigs: ContigPatterns | None = None,
    dictionary: FileName | None = None,
    full_names: bool = False,
    matches_only: bool = False,
    all_positions: bool = False,
    require_flags: int = 0,
    exclude_flags: int = 0x704,
    min_mapq: float = 0,
    reads: FileNames = (),
    coordinates: str | None = None,
    collate: bool = False,
    skip_invalid: bool = False,
    **resources: Unpack[Resources],
) -> Summary:
    """Write the depth `by` "base", "sequence" or "join" of the graph, or along each "contig".

    By default unmapped, secondary, failed and duplicate records are left out, as by samtools depth.
    `all_positions` adds the zeros. The summary's `records` are those that were counted.
    """
    if by not in (*_TABLES, "contig"):
        raise UsageError(f"depth is by {', '.join(_TABLES)} or contig, not {by!r}")
    wanted = [regions] if isinstance(regions, str) else list(regions)
    destination = text_destination(output)
    with Job.reading(resources, graph, contigs, skip_invalid, coordinates) as job:
        if dictionary:
            job.files.add(dictionary, Role.INPUT)
        source = job.source(input)
        written = job.output(destination, Role.OUTPUT)
        decoded = DecodedInput(job, source, reads=reads, needs_bases=matches_only)
        decoded.graph = decoded.graph or needed_graph(
            implied_graph(source) if source.references else None, "depth"
        )
        filters = (require_flags, exclude_flags, min_mapq)
        request = Request(job, source, decoded.graph, wanted, filters, matches_only, all_positions)
        choice = ContigChoice(contigs or None, dictionary_reader(dictionary), full_names)
        table = ContigTable(request, choice) if by == "contig" else _TABLES[by](request)
        Counting(table, decoded).run(collate)
        heading = [f"#{table.columns}\n".replace(" ", "\t").encode()] if table.columns else []
        for data in job.pool.map(destination.pack, chain(heading, table.rows())):
            written.write(data)
        written.write(destination.end())
        tell_what_is_unscored(job.summary, source.name)
    return Summary(job.summary.records)
