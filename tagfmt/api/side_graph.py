"""The public face of a graph."""

from contextlib import closing
from functools import cached_property
from typing import TYPE_CHECKING, Any

from tagfmt.api.values import Step
from tagfmt.errors import UsageError
from tagfmt.formats.tag.format import TAG
from tagfmt.graph.contigs import read_sound
from tagfmt.graph.sources.graph_format import LoadContext
from tagfmt.graph.sources.loading import LoadedGraph, require_graph
from tagfmt.io.files.input import FileName
from tagfmt.io.threads import Pool, default_threads
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.regions import Regions

if TYPE_CHECKING:
    import networkx


class SideGraph(LoadedGraph):
    """A graph in memory, to pass as `graph` to any number of jobs."""

    @classmethod
    def load(cls, path: FileName) -> "SideGraph":
        with closing(Pool(default_threads())) as pool:
            return cls(require_graph(path, LoadContext(pool)))

    def __len__(self) -> int:
        """The number of sequences."""
        return len(self._graph.sequences)

    def sequence(self, sequence_id: int) -> str:
        """The bases of a sequence, in upper case."""
        index = self._graph.sequences.index(sequence_id) if 0 <= sequence_id < 2**63 else None
        if index is None:
            raise KeyError(sequence_id)
        return self._graph.sequences.text(index)

    @property
    def contigs(self) -> dict[str, int]:
        """The length of each linear contig, by name. The first use reads through them all."""
        return dict(self._lengths)

    @cached_property
    def _lengths(self) -> dict[str, int]:
        with closing(Pool(default_threads())) as pool:
            return {each.name: each.length for each in read_sound(self._graph.contigs, pool)}

    def to_networkx(
        self, region: str | None = None, *, radius: int = 1, oriented: bool = False
    ) -> "networkx.Graph[Any]":
        """The whole graph, or the sequences of a region and those within `radius` joins of them.

        That is a MultiGraph whose nodes are sequence IDs, with a `length`, and whose edges are
        joins, with `sides`. If `oriented`, it is a DiGraph of Steps, cut at joins and on both
        strands, with an edge from each to those that can follow it.
        """
        import networkx

        from tagfmt.graph.topology import Part

        if radius < 0:
            raise UsageError("the radius cannot be negative")
        part = Part(self._graph, None if region is None else self._indexes_in(region), radius)
        return (
            networkx.relabel_nodes(part.directed(), Step._make) if oriented else part.undirected()
        )

    def _indexes_in(self, region: str) -> list[int]:
        intervals = Regions(FileInfo(self._graph.name, TAG, Header()), self._graph).resolve(
            [region]
        )
        indexes = (self._graph.sequences.index(sequence) for sequence, _, _ in intervals)
        return [index for index in indexes if index is not None]

    def __repr__(self) -> str:
        graph = self._graph
        return (
            f"<SideGraph {graph.name!r}: {len(self):,} sequences, "
            f"{graph.sequences.total_length:,} bases, {len(graph.contigs):,} contigs>"
        )
