"""Describing a graph, and writing it in another form."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from tagfmt.errors import DataError, UsageError, blaming
from tagfmt.formats.target import Target
from tagfmt.graph.binary import encode_binary
from tagfmt.graph.choice import Words, choose_contigs
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.cutting import cut_at_joins
from tagfmt.graph.export import encode_fasta, encode_gfa
from tagfmt.graph.joins import distinct_joins
from tagfmt.graph.store import Contig, Graph
from tagfmt.io.input import FileName
from tagfmt.io.stream import Data
from tagfmt.ops.job import Job, Resources
from tagfmt.ops.summary import Summary
from tagfmt.projection.linear_view import ContigChoice
from tagfmt.sidegraph import GraphSource, require_graph

if TYPE_CHECKING:
    from typing_extensions import Unpack

NETWORKX_LIMIT = 300_000
"""Sequences and joins together. At this size networkx takes some seconds and half a gigabyte."""

_FORMATS = {
    "gfa": "gfa",
    "fasta": "fasta",
    "fa": "fasta",
    "fna": "fasta",
    "binary": "binary",
    "tgg": "binary",
}


@dataclass(frozen=True)
class ContigInfo:
    name: str
    length: int
    covered: int
    """How many of its bases the graph has."""
    is_default: bool


@dataclass(frozen=True)
class GraphInfo:
    sequences: int
    bases: int
    joins: int
    digest: str | None
    components: int | None
    """None for a graph too large for networkx, as is `cycles`."""
    cycles: int | None
    """Groups of bases that can reach themselves, a group and its reverse counting once."""
    contigs: tuple[ContigInfo, ...]

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "contigs": [asdict(contig) for contig in self.contigs]}

    def __str__(self) -> str:
        too_large = f"not counted above {NETWORKX_LIMIT:,} sequences and joins"
        figures = {**vars(self), "contigs": len(self.contigs)}
        lines = [
            f"{name:<12}{too_large if value is None else value}" for name, value in figures.items()
        ]
        rows = [
            (each.name, each.length, each.covered, "yes" if each.is_default else "no")
            for each in self.contigs
        ]
        width = max((len(row[0]) for row in rows), default=0)
        table = [("contig", "length", "in graph", "default"), *rows] if rows else []
        lines += ["", *(f"{a:<{max(width, 6)}} {b:>11} {c:>11}  {d}" for a, b, c, d in table)]
        return "\n".join(lines).rstrip()


def graph_info(graph: GraphSource, **resources: Unpack[Resources]) -> GraphInfo:
    """A graph's sizes, components and cycles, and the contigs that it offers."""
    with Job.reading(resources) as job:
        loaded = require_graph(graph, job.pool)
    with blaming(loaded.name):
        _check_digest(loaded)
        sequences, joins = len(loaded.sequences), len(distinct_joins(loaded.joins)) // 16
        components = cycles = None
        if sequences + joins <= NETWORKX_LIMIT:
            from tagfmt.graph.topology import Part

            whole = Part(loaded)
            components, cycles = whole.count_components(), whole.count_cycles()
        contigs = tuple(_contig_info(loaded, contig) for contig in loaded.contigs)
    bases = loaded.sequences.total_length
    return GraphInfo(sequences, bases, joins, loaded.digest, components, cycles, contigs)


def _contig_info(graph: Graph, contig: Contig) -> ContigInfo:
    covered = ContigIndex(graph.sequences, [contig]).covered(0)
    return ContigInfo(contig.name, contig.length, covered, contig.is_default)


def _check_digest(graph: Graph) -> None:
    """Other commands open the binary form without reading it all, and take its digest on trust."""
    if graph.stored_digest and graph.stored_digest != replace(graph, stored_digest=None).digest:
        raise DataError("its sequences do not match its digest; make it again with graph convert")


def graph_convert(
    graph: GraphSource,
    output: FileName = "-",
    *,
    format: str | None = None,
    contigs: Words | None = None,
    dictionary: FileName | None = None,
    full_names: bool = False,
    **resources: Unpack[Resources],
) -> Summary:
    """Write a graph as "gfa", as "binary" for opening at once, or its chosen contigs as "fasta".

    For the first two, `contigs` keeps only those, as the default ones.
    """
    target = Target.choose(output, format, "gfa", None, _FORMATS)
    if target.format != "fasta" and (dictionary or full_names):
        raise UsageError("--dict and --full-names apply only to FASTA output")
    with Job.reading(resources) as job:
        written = job.enter_context(target.open())
        loaded = require_graph(graph, job.pool)
        with blaming(loaded.name):
            _check_digest(loaded)
            pieces = _encode(
                job, loaded, target.format, ContigChoice(contigs, dictionary, full_names)
            )
            for data in job.pool.map(target.pack, pieces):
                written.write(data)
        written.write(target.end())
    return job.summary


def _encode(job: Job, graph: Graph, format_name: str, choice: ContigChoice) -> Iterable[Data]:
    if format_name == "fasta":
        view = choice.view(graph, None, job.pool)
        job.summary.records = len(view.references)
        return encode_fasta(view.index, [(each.name, each.length) for each in view.references])
    if choice.words:
        chosen = choose_contigs(graph, choice.words)
        graph = replace(graph, contigs=[replace(contig, is_default=True) for contig in chosen])
    cut = cut_at_joins(graph) if format_name == "gfa" else graph
    job.summary.records = len(cut.sequences)
    if cut is not graph:
        job.summary.counts["renumbered"] = len(cut.sequences)
    return encode_gfa(cut) if format_name == "gfa" else encode_binary(cut)
