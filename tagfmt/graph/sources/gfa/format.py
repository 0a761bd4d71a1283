"""GFA's entry in the table of graph formats."""

import re
from collections.abc import Callable, Iterable

from tagfmt.graph.contigs import Contig
from tagfmt.graph.sources.graph_format import GraphFile, GraphFormat
from tagfmt.graph.store import Graph
from tagfmt.io.memory.stream import Data

_GFA_LINE = re.compile(rb"^[HSLPW][\t ]", re.MULTILINE)


class Gfa(GraphFormat):
    name = "gfa"
    description = "GFA"
    can_write = joins_only_ends = True
    slow_from = 64 << 20

    def is_like(self, text: bytes) -> bool:
        return bool(_GFA_LINE.search(text))

    def load(self, file: GraphFile) -> Graph:
        from tagfmt.graph.sources.gfa.loader import load_gfa

        return load_gfa(file)

    def encode(self, graph: Graph, contigs: Callable[[], Iterable[Contig]]) -> Iterable[Data]:
        from tagfmt.graph.sources.gfa.writer import encode_gfa

        return encode_gfa(graph, contigs)


GFA = Gfa()
