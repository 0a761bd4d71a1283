"""The MD5 of a contig's bases, by which SAM and CRAM know their references."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from tagfmt.graph.contig_index import ContigIndex

if TYPE_CHECKING:
    from hashlib import _Hash

_PIECE_BASES = 1 << 22


def new_md5() -> "_Hash":
    import hashlib  # which loads OpenSSL

    return hashlib.md5(usedforsecurity=False)


def contig_md5(index: ContigIndex, number: int, length: int) -> str:
    md5 = new_md5()
    for piece in contig_pieces(index, number, length):
        md5.update(piece)
    return md5.hexdigest()


def contig_pieces(index: ContigIndex, number: int, length: int) -> Iterator[bytes]:
    for start in range(0, length, _PIECE_BASES):
        yield index.bases(number, start, min(start + _PIECE_BASES, length))
