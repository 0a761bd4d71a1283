"""A side graph as the rest of the package sees it: flat arrays and a list of contigs."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import deflate

from tagfmt.errors import DataError
from tagfmt.io.stream import Data
from tagfmt.model.sequences import Sequences


class Walk(NamedTuple):
    """An unbroken part of a contig."""

    start: int
    """Its position in the contig."""
    steps: Data
    """32-bit numbers: twice a sequence's index, plus one on the reverse strand."""
    ranges: Data | None = None
    """A 32-bit offset and length for each step; None if the steps are whole sequences."""


@dataclass(frozen=True)
class Contig:
    """A named linear path through the graph."""

    name: str
    length: int
    walks: tuple[Walk, ...]
    """In order of position. They need not cover the contig."""
    is_default: bool = True


@dataclass(frozen=True, eq=False)
class Graph:
    name: str
    sequences: Sequences
    contigs: Sequence[Contig]
    joins: Data = b""

    @cached_property
    def layout_digest(self) -> int:
        """Of the sequences' IDs and lengths, which is what gives a path its meaning."""
        ids = self.sequences.ids
        first = ids.to_bytes(8, "little") if isinstance(ids, int) else ids
        return deflate.crc32(self.sequences.starts, deflate.crc32(first))

    @cached_property
    def digest(self) -> str | None:
        """Of the layout and the bases; None where the bases are not known."""
        bases = self.sequences.bases
        return None if bases is None else f"{self.layout_digest:08x}{deflate.crc32(bases):08x}"


def as_bytes(typecode: str, numbers: Iterable[int]) -> bytes:
    return array(typecode, numbers).tobytes()


def whole_sequence_contig(name: str, index: int, length: int) -> Contig:
    return Contig(name, length, (Walk(0, as_bytes("I", [2 * index])),))


def compact_ids(ids: Sequence[int]) -> bytes | int:
    """Sorted IDs as Sequences takes them."""
    if not ids or ids[-1] - ids[0] == len(ids) - 1:
        return ids[0] if ids else 1
    return as_bytes("q", ids)


def graph_without_bases(name: str, contigs: Sequence[tuple[str, int, int]]) -> Graph:
    """What a header implies, from each contig's name, length and sequence ID."""
    lengths = {sequence: length for _, length, sequence in contigs}
    if len(lengths) < len(contigs):
        raise DataError("two @SQ lines have the same ID; give each its own", name)
    ids = sorted(lengths)
    starts = as_bytes("q", accumulate((lengths[sequence] for sequence in ids), initial=0))
    indexes = {sequence: index for index, sequence in enumerate(ids)}
    return Graph(
        name,
        Sequences(compact_ids(ids), starts, None),
        [whole_sequence_contig(name, indexes[each], length) for name, length, each in contigs],
    )
