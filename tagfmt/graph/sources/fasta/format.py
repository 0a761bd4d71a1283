"""FASTA's entry in the table of graph formats."""

from collections.abc import Iterable

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.sources.fasta.loader import load_fasta
from tagfmt.graph.sources.fasta.writer import encode_fasta
from tagfmt.graph.sources.graph_format import GraphFile, GraphFormat
from tagfmt.graph.store import Graph
from tagfmt.io.memory.stream import Data


class Fasta(GraphFormat):
    name = "fasta"
    other_extensions = ("fna", "fa")
    description = "FASTA"
    can_write = has_only_contigs = True

    def is_like(self, text: bytes) -> bool:
        return text.lstrip().startswith(b">")

    def load(self, file: GraphFile) -> Graph:
        return load_fasta(file.input, file.text)

    def encode_contigs(
        self, index: ContigIndex, contigs: Iterable[tuple[str, int]]
    ) -> Iterable[Data]:
        return encode_fasta(index, contigs)


FASTA = Fasta()
