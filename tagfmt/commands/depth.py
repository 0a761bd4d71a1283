"""Depth of coverage."""

from __future__ import annotations

from itertools import chain
from typing import TYPE_CHECKING

from tagfmt.analysis.depth.counting import Counter
from tagfmt.analysis.depth.tables import (
    BaseTable,
    ContigTable,
    GfaTable,
    JoinTable,
    Request,
    SequenceTable,
)
from tagfmt.errors import UsageError
from tagfmt.graph.sources.gfa.format import GFA
from tagfmt.io.files.file_kind import FileKind, choose_destination, extension_of, in_words
from tagfmt.io.files.input import FileName
from tagfmt.io.files.roles import Role
from tagfmt.options import UNCOUNTED_FLAGS, Counting
from tagfmt.pipeline.inputs.opening import open_sources
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.route import Route
from tagfmt.pipeline.summary import Summary, tell_what_is_unscored
from tagfmt.records.references import implied_graph
from tagfmt.records.settings import needed_graph

if TYPE_CHECKING:
    from typing_extensions import Unpack

_TABLES = {"base": BaseTable, "sequence": SequenceTable, "join": JoinTable, "contig": ContigTable}


class _Tsv(FileKind):
    name = "tsv"
    can_write = True


_TSV = _Tsv()


def depth(
    input: FileName,
    output: FileName = "-",
    *,
    by: str = "base",
    matches_only: bool = False,
    all_positions: bool = False,
    format: str | None = None,
    **options: Unpack[Counting],
) -> Summary:
    """Write the depth `by` "base", "sequence" or "join" of the graph, or along each "contig".

    By default unmapped, secondary, failed and duplicate records are left out, as by samtools depth.
    `all_positions` adds the zeros. The summary's `records` are those that were counted.
    As "gfa", by `format` or the output's name, it is the graph with DP and RC fields.
    """
    if by not in _TABLES:
        raise UsageError(f"depth is by {in_words(_TABLES)}, not {by!r}")
    named = GFA if extension_of(output) in GFA.extensions else _TSV
    destination = choose_destination(output, format or named.name, _TSV, None, [_TSV, GFA])
    kind = _TABLES[by] if destination.format is _TSV else GfaTable
    if kind is GfaTable and _TABLES[by] is ContigTable:
        raise UsageError("GFA has the depth of segments and links; leave out --by contig")
    with Job(Counting, {"exclude_flags": UNCOUNTED_FLAGS, **options}) as job:
        (source,) = open_sources(job, [input])
        written = job.output(destination, Role.OUTPUT)
        route = Route(job, source, job.selection.without_flags()._replace(regions=()))
        decoding = route.decoding(
            needs_bases=matches_only, needs_edits=matches_only, fills_paths=True
        )
        implied = implied_graph(source) if source.references and not decoding.graph else None
        graph = needed_graph(decoding.graph or implied, "depth")
        table = kind(Request(job, source, graph, job.selection, matches_only, all_positions))
        Counter(table, route, decoding._replace(graph=graph)).run()
        heading = [f"#{table.columns}\n".replace(" ", "\t").encode()] if table.columns else []
        for data in job.pool.map(destination.pack, chain(heading, table.rows())):
            written.write(data)
        written.write(destination.end())
        tell_what_is_unscored(job.summary, source.name)
    return Summary(job.summary.records)
