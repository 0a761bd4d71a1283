from typing import Any

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.join_set import JoinSet
from tagfmt.io.memory.stream import Data
from tagfmt.records.codec import Encoder

class Counter(Encoder):
    def __init__(self, reference: ContigIndex | None, joins: JoinSet | None) -> None: ...

class Totals:
    def add(self, chunk_counts: Data) -> None: ...
    def figures(self) -> dict[str, Any]: ...
