"""Writing contigs as FASTA."""

from collections.abc import Iterable, Iterator
from functools import cache

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.sources.graph_format import one_word
from tagfmt.io.files.text import encode_text
from tagfmt.io.memory.stream import Data

_LINE_BASES = 60
_PIECE_BASES = _LINE_BASES << 14


def encode_fasta(index: ContigIndex, records: Iterable[tuple[str, int]]) -> Iterator[Data]:
    """`records` has the name and length of each of the index's contigs."""
    for number, (name, length) in enumerate(records):
        if length:
            yield encode_text(f">{one_word(name)}\n")
        for start in range(0, length, _PIECE_BASES):
            bases = index.bases(number, start, min(start + _PIECE_BASES, length))
            # A part of a contig may lie behind gigabases of N.
            yield _unknown_lines() if bases == b"N" * _PIECE_BASES else _wrapped(bases)


@cache
def _unknown_lines() -> bytes:
    return _wrapped(b"N" * _PIECE_BASES)


def _wrapped(bases: bytes) -> bytes:
    lines = (bases[at : at + _LINE_BASES] for at in range(0, len(bases), _LINE_BASES))
    return b"\n".join(lines) + b"\n"
