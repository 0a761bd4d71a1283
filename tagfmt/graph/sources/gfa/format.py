"""GFA's entry in the table of graph formats."""

import re
from collections.abc import Iterable

from tagfmt.graph.sources.gfa.loader import load_gfa
from tagfmt.graph.sources.gfa.writer import encode_gfa
from tagfmt.graph.sources.graph_format import GraphFile, GraphFormat
from tagfmt.graph.store import Graph
from tagfmt.io.input import Input
from tagfmt.io.spill import spooled
from tagfmt.io.stream import Data

_GFA_LINE = re.compile(rb"^[HSLPW][\t ]", re.MULTILINE)


class Gfa(GraphFormat):
    name = "gfa"
    description = "GFA"
    can_write = joins_only_ends = True

    def is_like(self, text: bytes) -> bool:
        return bool(_GFA_LINE.search(text))

    def load(self, file: GraphFile) -> Graph:
        path = file.input.path if file.input.size is not None else spooled(file.text, file.stack)
        return load_gfa(
            file.name, lambda: file.stack.enter_context(Input(path, file.pool)).text(), file.pool
        )

    def encode(self, graph: Graph) -> Iterable[Data]:
        return encode_gfa(graph)


GFA = Gfa()
