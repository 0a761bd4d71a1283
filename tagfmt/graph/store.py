"""A side graph as the rest of the package sees it: flat arrays and a list of contigs."""

import struct
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import deflate

from tagfmt.errors import DataError
from tagfmt.graph.adjacency import Adjacency, list_followers
from tagfmt.graph.contig_names import ContigNames
from tagfmt.graph.contigs import Contig, CourseReader, whole_sequence_contig
from tagfmt.graph.joins import distinct_joins, inner_sides, joins_of_links, joins_touching
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.graph.stable_name import NO_STABLE_NAME, StableName
from tagfmt.graph.stored import AdjacencyArrays
from tagfmt.io.memory.stream import Data
from tagfmt.io.threads import Pool
from tagfmt.model.sequences import Sequences

JOIN_BYTES = 16
LINK_BYTES = 12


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


class JoinReader:
    """For a graph whose joins are read only if they are wanted, as projecting does not."""

    def read(self) -> Data:
        raise NotImplementedError

    def finds_any(self) -> bool:
        raise NotImplementedError

    def count(self, pool: Pool) -> int:
        """Of distinct joins, without holding them."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Graph:
    name: str
    sequences: Sequences
    contigs: Sequence[Contig]
    join_source: Data | JoinReader = b""
    name_lines: Data | None = None
    """The sequences' names in GFA, a line each, where those are not their IDs."""
    stored_digest: str | None = None
    aliases: Sequence[Contig] = ()
    """Parts of contigs under their names in the file, each counting from its own start."""
    stable_name: StableName = NO_STABLE_NAME
    read_segments: Callable[[], SegmentNames] | None = None
    """Where the sequences are a GFA's segments cut up: those, laid over the same bases."""
    is_linear_reference: bool = False
    """So one that lacks a contig is the wrong one, whereas a graph may well leave contigs out."""
    stored_adjacency: AdjacencyArrays | None = None
    read_gfa: Callable[[], Iterable[tuple[Data, int]]] | None = None
    """Where it is from GFA: that text in chunks, each with the number of its first line."""
    not_kept: Mapping[str, int] = field(default_factory=dict)
    """What else its file has, counted by the kinds of a summary."""
    is_intact: Callable[[], bool] = lambda: True
    """Reads all of a file that was mapped, and holds it against its checksum."""

    @cached_property
    def joins(self) -> Data:
        """Two packed sides each."""
        return self.read_joins()

    def read_joins(self) -> Data:
        """The same, for one who does not need them held."""
        source = self.join_source
        return source.read() if isinstance(source, JoinReader) else source

    def read_blunt_joins(self) -> Data:
        """For one who asks only what follows what: as if no link had an overlap."""
        return joins_of_links(self.sequences, True) if self.has_overlaps else self.read_joins()

    @property
    def has_overlaps(self) -> bool:
        return self.sequences.links is not None

    def joins_at(self, indexes: Iterable[int]) -> Data:
        """Those with a side on any of some sequences, perhaps more than once."""
        if self.stored_adjacency and isinstance(self.join_source, JoinReader):
            found = self.adjacency.joins_at(indexes)  # which are all, as all are between ends
        else:
            marks = bytearray(len(self.sequences))
            for index in indexes:
                marks[index] = 1
            found = joins_touching(self.joins, marks)
        inner_sides(self.sequences, found)  # for its check
        return found

    @property
    def has_joins(self) -> bool:
        source = self.join_source
        return source.finds_any() if isinstance(source, JoinReader) else len(source) > 0

    def count_joins(self, pool: Pool) -> int:
        """One that the file lists twice counts once."""
        source = self.join_source
        if isinstance(source, JoinReader):
            return source.count(pool)
        return len(distinct_joins(source)) // JOIN_BYTES

    @cached_property
    def adjacency(self) -> Adjacency:
        arrays = self.stored_adjacency or list_followers(self.sequences, self.read_blunt_joins())
        return Adjacency(self.sequences, arrays)

    @cached_property
    def names(self) -> ContigNames:
        return ContigNames(self.sequences, self.contigs, self.aliases)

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


def pack_joins(joins: Iterable[tuple[Side, Side]]) -> bytes:
    return as_bytes("Q", (side.pack() for join in joins for side in sorted(join)))


def unpack_joins(joins: Data) -> Iterator[tuple[Side, Side]]:
    return ((Side.unpack(a), Side.unpack(b)) for a, b in struct.iter_unpack("<QQ", joins))


def sequence_id(graph: Graph, contig: Contig) -> int | None:
    """The ID of the sequence that a contig is, whole and forward; None if it is no such thing."""
    if isinstance(contig.source, CourseReader) and not contig.source.may_be_one_step():
        return None
    try:
        walks = contig.walks
    except DataError:
        return None
    if len(walks) != 1 or len(walks[0].steps) != 4 or walks[0].start:
        return None
    index, is_reverse = divmod(int.from_bytes(walks[0].steps, "little"), 2)
    if is_reverse or graph.sequences.length(index) != contig.length:
        return None
    return graph.sequences.id(index)


def as_bytes(typecode: str, numbers: Iterable[int]) -> bytes:
    return array(typecode, numbers).tobytes()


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
    if not graph.is_intact():
        raise DataError("its tables do not match their checksum; make it again with graph convert")
