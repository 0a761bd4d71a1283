"""The binary form's entry in the table of graph formats."""

from collections.abc import Callable, Iterable

from tagfmt.graph.contigs import Contig
from tagfmt.graph.sources.binary import BINARY_MAGIC
from tagfmt.graph.sources.graph_format import GraphFile, GraphFormat
from tagfmt.graph.store import Graph
from tagfmt.io.files.input import mapped
from tagfmt.io.memory.stream import Data


class Binary(GraphFormat):
    name = "binary"
    other_extensions = ("tgg",)
    description = "the binary form from tagfmt graph convert"
    is_binary = can_write = True

    def has_magic(self, start: bytes) -> bool:
        return start.startswith(BINARY_MAGIC)

    def load(self, file: GraphFile) -> Graph:
        from tagfmt.graph.sources.binary.loader import load_binary

        return load_binary(file.name, mapped(file.regular_path()))

    def encode(self, graph: Graph, contigs: Callable[[], Iterable[Contig]]) -> Iterable[Data]:
        from tagfmt.graph.sources.binary.writer import encode_binary

        return encode_binary(graph, contigs)


BINARY = Binary()
