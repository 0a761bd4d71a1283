"""Writing a graph in another form."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

from tagfmt.errors import DataError, UsageError, blaming
from tagfmt.graph.choice import with_only
from tagfmt.graph.contigs import read_sound
from tagfmt.graph.cutting import cut_at_joins
from tagfmt.graph.sources.graph_format import GraphFormat
from tagfmt.graph.sources.loading import GraphSource, require_graph
from tagfmt.graph.sources.table import DEFAULT_GRAPH_OUTPUT, WRITABLE_GRAPHS
from tagfmt.graph.store import Graph, check_digest
from tagfmt.io.files.file_kind import choose_destination, in_words
from tagfmt.io.files.input import FileName
from tagfmt.io.files.roles import Role
from tagfmt.io.memory.stream import Data
from tagfmt.options import GraphWriting
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.summary import Summary
from tagfmt.records.linear_view import linear_view

if TYPE_CHECKING:
    from typing_extensions import Unpack


def graph_convert(
    graph: GraphSource,
    output: FileName = "-",
    *,
    format: str | None = None,
    **options: Unpack[GraphWriting],
) -> Summary:
    """Write a graph as "gfa", as "binary" for opening at once, or its chosen contigs as "fasta".

    For the first two, `contigs` keeps only those, as the default ones.
    """
    target = choose_destination(output, format, DEFAULT_GRAPH_OUTPUT, None, WRITABLE_GRAPHS)
    is_naming = any(map(options.get, ("dictionary", "rename_contigs", "full_names")))
    if is_naming and not target.format.has_only_contigs:
        taking = in_words(each.title for each in WRITABLE_GRAPHS if each.has_only_contigs)
        raise UsageError(f"--dict, --rename-contigs and --full-names apply only to {taking} output")
    with Job(GraphWriting, options) as job:
        written = job.output(target, Role.OUTPUT)
        loaded = require_graph(graph, job.load_context, advises=False)
        with blaming(loaded.name):
            check_digest(loaded)
            for data in job.pool.map(target.pack, _encode(job, loaded, target.format)):
                written.write(data)
        written.write(target.end())
    return job.summary


def _encode(job: Job, graph: Graph, format: GraphFormat) -> Iterable[Data]:
    choice = job.contig_choice
    if format.has_only_contigs:
        view = linear_view(choice, graph, None, job.pool)
        job.summary.records = len(view.references)
        return format.encode_contigs(view.index, [each[:2] for each in view.references])
    job.summary.counts += Counter(graph.not_kept)
    if choice.patterns:
        graph = with_only(graph, choice.patterns)
    cut = cut_at_joins(graph) if format.joins_only_ends else graph
    job.summary.records = len(cut.sequences)
    if cut is not graph:
        job.summary.counts["renumbered"] = len(cut.sequences)
    faults: set[str] = set()

    def leave_out(fault: DataError) -> None:
        faults.add(str(fault))
        job.summary.counts["faulty_contig"] = len(faults)

    return format.encode(cut, lambda: read_sound(cut.contigs, job.pool, leave_out))
