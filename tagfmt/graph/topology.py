"""A side graph, or part of one, as a networkx graph; and what networkx can then tell of it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import networkx as nx

from tagfmt.graph.joins import distinct_joins, inner_sides
from tagfmt.graph.store import Graph, Side, pack_joins, unpack_joins
from tagfmt.io.memory.stream import Data

Stretch = tuple[int, int, int, str]
"""A sequence ID, an offset, a length and a strand."""

_OTHER_STRAND = {"+": "-", "-": "+"}


class Part:
    """Some sequences, by index, and the joins among them."""

    def __init__(self, graph: Graph, seeds: Iterable[int] | None = None, radius: int = 0) -> None:
        self._sequences = graph.sequences
        self._indexes: Iterable[int] = range(len(graph.sequences))
        if seeds is None:
            joins = graph.joins
            inner_sides(graph.sequences, joins)  # for its check
        else:
            self._indexes, joins = _neighbourhood(graph, set(seeds), radius)
        self._joins = distinct_joins(joins)

    def undirected(self) -> nx.MultiGraph[int]:
        sequences = self._sequences
        result: nx.MultiGraph[int] = nx.MultiGraph()
        for index in self._indexes:
            result.add_node(sequences.id(index), length=sequences.length(index))
        for join in unpack_joins(self._joins):
            a, b = (
                (sequences.id(side.sequence), side.offset, "right" if side.is_right else "left")
                for side in join
            )
            result.add_edge(a[0], b[0], sides=(a, b))
        return result

    def directed(self) -> nx.DiGraph[Any]:
        """Each stretch between joins, on both strands, with an edge to all that can follow it."""
        result: nx.DiGraph[Any] = nx.DiGraph()
        leaving: dict[Side, Stretch] = {}
        joins = list(unpack_joins(self._joins))
        for index, start, end in self._stretches(joins):
            stretch = (self._sequences.id(index), start, end - start)
            leaving[Side(index, end - 1, True)] = (*stretch, "+")
            leaving[Side(index, start, False)] = (*stretch, "-")
            if start:
                joins.append((Side(index, start - 1, True), Side(index, start, False)))
        result.add_nodes_from(leaving.values())
        for a, b in joins:
            result.add_edge(leaving[a], _turned(leaving[b]))
            result.add_edge(leaving[b], _turned(leaving[a]))
        return result

    def _stretches(self, joins: Iterable[tuple[Side, Side]]) -> list[tuple[int, int, int]]:
        cuts = defaultdict(set)
        for join in joins:
            for side in join:
                cuts[side.sequence].add(side.offset + side.is_right)
        return [
            (index, start, end)
            for index in self._indexes
            for start, end in pairwise(sorted({0, self._sequences.length(index), *cuts[index]}))
        ]

    def count_components(self) -> int:
        return nx.number_connected_components(self.undirected())

    def count_cycles(self) -> int:
        """Groups of stretches that lead back to themselves; a group and its mirror count once."""
        return len(
            {min(stretch[:2] for stretch in group) for group in _cyclic_groups(self.directed())}
        )


def _cyclic_groups(directed: nx.DiGraph[Any]) -> Iterator[set[Stretch]]:
    for group in nx.strongly_connected_components(directed):
        if len(group) > 1 or directed.has_edge(*group, *group):
            yield group


def _neighbourhood(graph: Graph, indexes: set[int], radius: int) -> tuple[list[int], Data]:
    for _ in range(radius):
        indexes |= {
            side.sequence for join in unpack_joins(graph.joins_at(indexes)) for side in join
        }
    joins = unpack_joins(graph.joins_at(indexes))
    inner = (join for join in joins if all(side.sequence in indexes for side in join))
    return sorted(indexes), pack_joins(inner)


def _turned(stretch: Stretch) -> Stretch:
    return (*stretch[:3], _OTHER_STRAND[stretch[3]])
