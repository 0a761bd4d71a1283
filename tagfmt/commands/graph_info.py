"""Describing a graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tagfmt.api.results import NETWORKX_LIMIT, ContigInfo, GraphInfo
from tagfmt.errors import blaming
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig, read_sound
from tagfmt.graph.joins import distinct_joins
from tagfmt.graph.sources.loading import GraphSource, require_graph
from tagfmt.graph.store import JOIN_BYTES, Graph, check_digest
from tagfmt.io.notices import tell
from tagfmt.options import Resources
from tagfmt.pipeline.job import Job

if TYPE_CHECKING:
    from typing_extensions import Unpack


def graph_info(graph: GraphSource, **resources: Unpack[Resources]) -> GraphInfo:
    """A graph's sizes, components and cycles, and the contigs that it offers."""
    with Job(Resources, resources) as job:
        loaded = require_graph(graph, job.load_context)
        read = read_sound(loaded.contigs, job.pool, lambda fault: tell(f"not listed: {fault}"))
        with blaming(loaded.name):
            contigs = tuple(_contig_info(loaded, contig) for contig in read)
    with blaming(loaded.name):
        check_digest(loaded)
        sequences, joins = len(loaded.sequences), len(distinct_joins(loaded.joins)) // JOIN_BYTES
        components = cycles = None
        if sequences + joins <= NETWORKX_LIMIT:
            from tagfmt.graph.topology import Part

            whole = Part(loaded)
            components, cycles = whole.count_components(), whole.count_cycles()
    bases = loaded.sequences.total_length
    return GraphInfo(sequences, bases, joins, loaded.digest, components, cycles, contigs)


def _contig_info(graph: Graph, contig: Contig) -> ContigInfo:
    covered = ContigIndex(graph.sequences, [contig]).covered(0)
    return ContigInfo(contig.name, contig.length, covered, contig.is_default)
