"""GBZ's entry in the table of graph formats."""

from tagfmt.graph.sources.graph_format import GraphFile, GraphFormat
from tagfmt.graph.store import Graph


class Gbz(GraphFormat):
    name = "gbz"
    description = "GBZ"
    slow_from = 8 << 20

    def has_magic(self, start: bytes) -> bool:
        return start.startswith(b"GBZ ")

    def load(self, file: GraphFile) -> Graph:
        from tagfmt.graph.sources.gbz.loader import load_gbz

        return load_gbz(file)


GBZ = Gbz()
