"""The public face of a graph."""

from contextlib import closing

from tagfmt.graph.load import load_graph
from tagfmt.graph.store import Graph
from tagfmt.io.input import FileName
from tagfmt.io.pool import Pool, default_threads


class SideGraph:
    """A graph in memory, to pass as `graph` to any number of jobs."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    @classmethod
    def load(cls, path: FileName) -> "SideGraph":
        with closing(Pool(default_threads())) as pool:
            return cls(load_graph(path, pool))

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
        """The length of each linear contig, by name."""
        return {contig.name: contig.length for contig in self._graph.contigs}

    def __repr__(self) -> str:
        graph = self._graph
        return (
            f"<SideGraph {graph.name!r}: {len(self):,} sequences, "
            f"{graph.sequences.total_length:,} bases, {len(graph.contigs):,} contigs>"
        )


GraphSource = SideGraph | FileName


def open_graph(source: GraphSource | None, pool: Pool) -> Graph | None:
    if source is None:
        return None
    return source._graph if isinstance(source, SideGraph) else load_graph(source, pool)
