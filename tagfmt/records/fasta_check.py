"""Holding the FASTA of --dict against a graph's contigs."""

from tagfmt.errors import DataError
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.digests import new_md5
from tagfmt.graph.sources.fasta.linear import LinearFasta, Piece
from tagfmt.graph.store import Graph
from tagfmt.io.threads import Pool
from tagfmt.records.header import Reference
from tagfmt.records.references import OTHER_DICTIONARY


def adopt_fasta(
    fasta: LinearFasta, graph: Graph, index: ContigIndex, pool: Pool, hashes: bool
) -> list[Reference]:
    """Give an index of the FASTA's contigs its IUPAC codes, and refuse any other difference.

    Returns its @SQ lines, with M5 if it `hashes`.
    """

    def compared(piece: Piece) -> tuple[Piece, list[tuple[int, int]]]:
        if graph.sequences.bases is None:
            return piece, []
        position, own_codes = index.compare(*piece)
        if position is not None:
            raise _difference(fasta, graph, index, piece, position)
        return piece, own_codes

    md5s = {record: new_md5() for record in range(len(fasta.lengths) if hashes else 0)}
    codes: list[tuple[int, int, int]] = []
    for piece, own_codes in pool.map(compared, fasta.pieces()):
        codes += ((piece.record, *each) for each in own_codes)
        if hashes:
            md5s[piece.record].update(piece.bases)
    index.spell_as(codes)
    return [
        Reference(name, length, {"M5": md5s[record].hexdigest()} if hashes else {})
        for record, (name, length) in enumerate(fasta.lengths.items())
    ]


def _difference(
    fasta: LinearFasta, graph: Graph, index: ContigIndex, piece: Piece, position: int
) -> DataError:
    own = index.bases(piece.record, position, position + 1).decode()
    return DataError(
        f"it has {chr(piece.bases[position - piece.start])} at "
        f"{list(fasta.lengths)[piece.record]}:{position + 1}, where {graph.name} has {own}; "
        + OTHER_DICTIONARY,
        fasta.path,
    )
