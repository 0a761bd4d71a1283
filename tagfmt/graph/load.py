"""Loading a graph from whichever source its content shows it to be."""

from tagfmt.errors import DataError, blaming
from tagfmt.graph.fasta import load_fasta
from tagfmt.graph.store import Graph
from tagfmt.io.input import FileName, Input
from tagfmt.io.pool import Pool


def load_graph(path: FileName, pool: Pool) -> Graph:
    with Input(path, pool) as file, blaming(file.name):
        text = file.text()
        if text.peek(4096).lstrip().startswith(b">"):
            return load_fasta(file, text)
        raise DataError("this is not a graph; -g takes a FASTA file")
