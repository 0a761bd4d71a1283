"""A side graph as the rest of the package sees it: flat arrays and a list of contigs."""

import struct
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import deflate

from tagfmt.errors import DataError
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.io.stream import Data
from tagfmt.model.sequences import Sequences

LONGEST = 2**31 - 1
"""Of a sequence or a contig."""
JOIN_BYTES = 16


class Side(NamedTuple):
    """One end of a join: the left or the right of a base. sides.pxd has how it is packed."""

    sequence: int
    """By index."""
    offset: int
    is_right: bool

    @classmethod
    def unpack(cls, side: int) -> "Side":
        return cls(side >> 32, (side & 0xFFFFFFFF) >> 1, bool(side & 1))

    def pack(self) -> int:
        return self.sequence << 32 | self.offset << 1 | self.is_right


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
    is_partial: bool = False
    """Whether the real contig may go on past `length`."""


@dataclass(frozen=True, eq=False)
class Graph:
    name: str
    sequences: Sequences
    contigs: Sequence[Contig]
    joins: Data = b""
    """Two packed sides each."""
    name_lines: Data | None = None
    """The sequences' names in GFA, a line each, where those are not their IDs."""
    stored_digest: str | None = None

    @cached_property
    def segment_names(self) -> SegmentNames:
        return SegmentNames(self.sequences, self.name_lines)

    @cached_property
    def layout_digest(self) -> int:
        """Of the sequences' IDs and lengths, which is what gives a path its meaning."""
        if self.stored_digest:
            return int(self.stored_digest[:8], 16)
        ids = self.sequences.ids
        first = ids.to_bytes(8, "little") if isinstance(ids, int) else ids
        return deflate.crc32(self.sequences.starts, deflate.crc32(first))

    @cached_property
    def digest(self) -> str | None:
        """Of the layout and the bases; None where the bases are not known."""
        bases = self.sequences.bases
        if self.stored_digest or bases is None:
            return self.stored_digest
        return f"{self.layout_digest:08x}{deflate.crc32(bases):08x}"


def sample_of(name: str) -> str:
    """Of a contig named sample#haplotype#contig; any other name is its own sample."""
    return name.partition("#")[0]


def bare_name(name: str) -> str:
    parts = name.split("#", 2)
    return (parts[2] if len(parts) == 3 else parts[-1]) or name


def pack_joins(joins: Iterable[tuple[Side, Side]]) -> bytes:
    return as_bytes("Q", (side.pack() for join in joins for side in sorted(join)))


def unpack_joins(joins: Data) -> Iterator[tuple[Side, Side]]:
    return ((Side.unpack(a), Side.unpack(b)) for a, b in struct.iter_unpack("<QQ", joins))


def sequence_id(graph: Graph, contig: Contig) -> int | None:
    """The ID of the sequence that a contig is, whole and forward; None if it is no such thing."""
    if len(contig.walks) != 1 or len(contig.walks[0].steps) != 4 or contig.walks[0].start:
        return None
    index, is_reverse = divmod(int.from_bytes(contig.walks[0].steps, "little"), 2)
    if is_reverse or graph.sequences.length(index) != contig.length:
        return None
    return graph.sequences.id(index)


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


def check_digest(graph: Graph) -> None:
    """Other commands open the binary form without reading it all, and take its digest on trust."""
    if graph.stored_digest and graph.stored_digest != replace(graph, stored_digest=None).digest:
        raise DataError("its sequences do not match its digest; make it again with graph convert")
