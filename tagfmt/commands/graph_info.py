"""Describing a graph."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from tagfmt.api.graph_text import NETWORKX_LIMIT, overview
from tagfmt.api.results import ContigInfo, GraphInfo
from tagfmt.errors import DataError, FileChanged, blaming
from tagfmt.graph.choice import choose_contigs
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig, read_sound
from tagfmt.graph.sources.loading import GraphSource, require_graph
from tagfmt.graph.store import Graph, check_digest
from tagfmt.io.notices import tell
from tagfmt.io.threads import Pool
from tagfmt.options import Describing
from tagfmt.pipeline.job import Job

if TYPE_CHECKING:
    from typing_extensions import Unpack

_MOST_BASES_CHECKED = 100_000_000
_MOST_STEPS_AT_ONCE = 10_000_000


def graph_info(
    graph: GraphSource, *, on_demand: bool = True, **options: Unpack[Describing]
) -> GraphInfo:
    """A graph's sizes, components and cycles, and the contigs that it offers or that are chosen.

    A large graph's haplotypes are read when the result's `contigs` is first used, unless
    `on_demand` is false.
    """
    with Job(Describing, options) as job:
        loaded = require_graph(graph, job.load_context)
        info = _describe(loaded, job, options.get("check", False))
    if job.contigs:
        return info
    read_all = partial(_every_contig, loaded, info.contigs, job.pool.threads)
    # Few are read now, so that their result holds on to neither the graph nor its file.
    likely_steps = len(loaded.sequences) * (len(loaded.contigs) - len(info.contigs))
    if on_demand and likely_steps > _MOST_STEPS_AT_ONCE:
        return info._deferring(read_all)
    return replace(info, contigs=read_all())


def graph_overview(graph: GraphSource, **options: Unpack[Describing]) -> str:
    """A screenful on a graph of any size, for which only the default or chosen contigs are read."""
    with Job(Describing, options) as job:
        loaded = require_graph(graph, job.load_context)
        info = _describe(loaded, job, options.get("check", False))
    return overview(info.to_dict(), loaded, are_chosen=bool(job.contigs))


def _describe(graph: Graph, job: Job, must_check: bool) -> GraphInfo:
    """With the chosen contigs, which are the default ones unless the job says otherwise."""
    chosen = choose_contigs(graph, job.contigs)
    with blaming(graph.name):
        contigs = tuple(_measure(graph, each) for each in _read_chosen(chosen, job.pool))
        _check(graph, must_check)
        sequences, joins = len(graph.sequences), graph.count_joins(job.pool)
        components, cycles = _shape(graph) if sequences + joins <= NETWORKX_LIMIT else (None, None)
    bases = graph.sequences.total_length
    return GraphInfo(sequences, bases, joins, graph.digest, components, cycles, contigs)


def _read_chosen(chosen: Sequence[Contig], pool: Pool) -> Iterator[Contig]:
    def refuse(fault: DataError) -> None:
        raise fault

    return read_sound(chosen, pool, refuse)


def _check(graph: Graph, is_asked_for: bool) -> None:
    if is_asked_for or graph.sequences.total_length <= _MOST_BASES_CHECKED:
        check_digest(graph)
    elif graph.stored_digest:
        tell("the digest is as stored; --check reads the whole file to find any damage")


def _shape(graph: Graph) -> tuple[int, int]:
    """Its components and cycles."""
    from tagfmt.graph.topology import Part

    whole = Part(graph)
    return whole.count_components(), whole.count_cycles()


def _every_contig(
    graph: Graph, defaults: Sequence[ContigInfo], threads: int
) -> tuple[ContigInfo, ...]:
    """In the graph's order. The job may be long over, so this has threads of its own."""
    others = [contig for contig in graph.contigs if not contig.is_default]
    with closing(Pool(threads)) as pool, blaming(graph.name):
        sound = read_sound(others, pool, _leave_out)
        found = {each.name: each for each in (*defaults, *map(partial(_measure, graph), sound))}
    return tuple(found[contig.name] for contig in graph.contigs if contig.name in found)


def _leave_out(fault: DataError) -> None:
    if isinstance(fault, FileChanged):  # which is no fault of the contig
        raise fault
    tell(f"not listed: {fault}")


def _measure(graph: Graph, contig: Contig) -> ContigInfo:
    covered = ContigIndex(graph.sequences, [contig]).covered(0)
    return ContigInfo(contig.name, contig.length, covered, contig.is_default)
