"""A GBZ of any size, with the proportions of the human pangenome.

Walking every haplotype of so large a graph would take hours. So variants and their carriers repeat
along a chromosome, and only the bases do not. A BWT record depends on where haplotypes have come
from, which the previous period decides, so all periods but the two at the ends have the same
records but for their IDs. We build three periods, and repeat the middle one.
"""

import random
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tests.oracle import gbz
from tests.oracle.gam import varint

HUMAN_NODES, HUMAN_HAPLOTYPES = 139_500_000, 464
CHROMOSOME_SIZES = np.linspace(5, 1, 24)
LONGEST_NODE = 1024

# These give 25 bases and 1.4 edges to a node, and two nodes in three to the reference.
VARIANTS_PER_PERIOD = 800
SUBSTITUTION_SHARE, DELETION_SHARE, LONGEST_INDEL = 0.5, 0.18, 8
MEAN_SPACING, DESERT_BASES, VARIANTS_PER_DESERT = 45, 1500, 100
RECOMBINING_SHARE = 0.01
"""Of the haplotypes, between one variant and the next."""
SAMPLING_LOSS = 0.2
"""The share of node IDs that a haplotype-sampled graph lacks."""

PathName = tuple[str, int, str, int]


class _Variant(NamedTuple):
    """Node IDs, counted from 1 within the period."""

    before: list[int]
    reference: list[int]
    other: list[int]


class _Period:
    """The nodes that repeat. They are the same for any number of haplotypes."""

    def __init__(self, unused_share: float) -> None:
        self._random, self._gap_random = random.Random(0), random.Random(2)
        self._unused_share = unused_share
        self.lengths: list[int] = []
        """By ID, with 0 where no node has it."""
        self.segment_starts: list[int] = []
        self._variants = [self._add_variant(number) for number in range(VARIANTS_PER_PERIOD)]
        self._end = self._add_segment(MEAN_SPACING)

    def __len__(self) -> int:
        return len(self.lengths)

    @property
    def node_count(self) -> int:
        return len(self) - self.lengths.count(0)

    def walks(self, haplotypes: int) -> list[list[int]]:
        """The reference's nodes, and then each haplotype's."""
        walks: list[list[int]] = [[] for _ in range(1 + haplotypes)]
        for variant, carriers in zip(self._variants, _carriers(haplotypes), strict=False):
            for number, walk in enumerate(walks):
                walk += variant.before
                walk += variant.other if number in carriers else variant.reference
        return [walk + self._end for walk in walks]

    def _add_variant(self, number: int) -> _Variant:
        spacing = 1 + int(self._random.expovariate(1 / MEAN_SPACING))
        before = self._add_segment(spacing if number % VARIANTS_PER_DESERT else DESERT_BASES)
        kind, indel = self._random.random(), self._random.randint(1, LONGEST_INDEL)
        if kind < SUBSTITUTION_SHARE:
            return _Variant(before, self._add_segment(1), self._add_segment(1))
        if kind < SUBSTITUTION_SHARE + DELETION_SHARE:
            return _Variant(before, self._add_segment(indel), [])
        return _Variant(before, [], self._add_segment(indel))

    def _add_segment(self, bases: int) -> list[int]:
        self._skip_ids()
        first = len(self) + 1
        self.segment_starts.append(first)
        self.lengths += [min(left, LONGEST_NODE) for left in range(bases, 0, -LONGEST_NODE)]
        return list(range(first, len(self) + 1))

    def _skip_ids(self) -> None:
        while self.lengths and self._gap_random.random() < self._unused_share:
            self.segment_starts.append(len(self) + 1)
            self.lengths.append(0)


def _carriers(haplotypes: int) -> Iterator[set[int]]:
    """Who has each variant: neighbours in an order of kinship that slowly changes; mostly few."""
    chance = random.Random(1)
    kin = chance.sample(range(1, haplotypes + 1), haplotypes)
    while True:
        for _ in range(round(haplotypes * RECOMBINING_SHARE)):
            kin.insert(chance.randrange(haplotypes), kin.pop(chance.randrange(haplotypes)))
        count = int(haplotypes ** (chance.random() ** 2))
        first = chance.randint(0, haplotypes - count)
        yield set(kin[first : first + count])


@cache
def _period(unused_share: float = 0) -> _Period:
    return _Period(unused_share)


def node_count(nodes: int) -> int:
    """How many nodes a graph has when so many are asked for, as it is made of whole periods."""
    return sum(_periods_by_chromosome(nodes)) * _period().node_count


def encode(
    nodes: int, haplotypes: int = HUMAN_HAPLOTYPES, version: int = 2, unused_share: float = 0
) -> Iterator[bytes]:
    """The reference is the sample REF. Version 2 is what vg writes unless told otherwise.

    `unused_share` of the IDs are left out, which changes nothing but the nodes' numbers. A graph's
    chr1 is the start of any larger one's, so reads from it fit them all.
    """
    period, periods = _period(unused_share), _periods_by_chromosome(nodes)
    walks = period.walks(haplotypes)
    steps = sum(periods) * sum(map(len, walks))
    yield gbz.gbz_header(version)
    yield gbz.gbwt(
        version, _bwt(2 * len(period), periods, walks), 1, _path_names(haplotypes), steps, ["REF"]
    )
    table = _translation(period, sum(periods))
    yield gbz.graph(version, _sequences(period, sum(periods)), node_count(nodes), table)


def _periods_by_chromosome(nodes: int) -> list[int]:
    shares = CHROMOSOME_SIZES / CHROMOSOME_SIZES.sum()
    return [max(round(share * nodes / _period().node_count), 2) for share in shares]


def _path_names(haplotypes: int) -> list[PathName]:
    owners = [("REF", 0), *((f"S{each // 2 + 1}", each % 2 + 1) for each in range(haplotypes))]
    contigs = (f"chr{number + 1}" for number in range(len(CHROMOSOME_SIZES)))
    return [(sample, phase, contig, 0) for contig in contigs for sample, phase in owners]


def _bwt(period_sides: int, periods: list[int], walks: list[list[int]]) -> gbz.Strings:
    # The first side of each chromosome, and the one past the last.
    bounds = list(pairwise(2 + period_sides * np.cumsum([0, *periods])))
    ends_only = [[start, stop - 2] for start, stop in bounds for _ in walks]
    data = bytearray(gbz.encode_record(gbz.bwt_records(ends_only)[0]))
    starts = np.zeros(bounds[-1][1] - 1, np.int64)
    first, middle, last = _tiles(period_sides, walks)
    for count, (start, stop) in zip(periods, bounds, strict=True):
        sides = range(start, stop, period_sides)
        for tile, side in zip([first, *[middle] * (count - 2), last], sides, strict=True):
            records = tile.at(side)
            starts[side - 1 :][: len(records.starts)] = records.starts + len(data)
            data += records.data
    return gbz.Strings(starts, data)


def _tiles(size: int, walks: list[list[int]]) -> list["_Tile"]:
    """A chromosome's first period, any in the middle, and its last; each of `size` sides."""
    shifts = range(0, 3 * size, size)
    records = gbz.bwt_records(
        [[2 * node + shift for shift in shifts for node in walk] for walk in walks]
    )
    unused = gbz.Record([], b"")
    return [
        _Tile([records.get(side, unused) for side in range(shift + 2, shift + 2 + size)], shift + 2)
        for shift in shifts
    ]


class _Tile:
    """The records of one period, which can be moved to other IDs.

    A record spells out one ID, that of the first node it leads to. The rest are differences.
    """

    def __init__(self, records: list[gbz.Record], first_side: int) -> None:
        self._records, self._first_side = records, first_side
        self._is_used = np.array([bool(record.edges) for record in records])
        self._targets = np.array([record.edges[0][0] for record in records if record.edges])
        self._by_width: dict[int, gbz.Strings] = {}

    def at(self, first_side: int) -> gbz.Strings:
        shift = first_side - self._first_side
        targets = self._targets + shift
        width = len(varint(int(targets.max())))
        if not self._targets.all() or len(varint(int(targets.min()))) < width:
            return self._encode(shift)  # some path ends here, or the IDs differ in width
        if width not in self._by_width:
            self._by_width[width] = self._encode(shift)
        return self._with_targets(targets, width)

    def _encode(self, shift: int) -> gbz.Strings:
        return gbz.Strings.of(
            gbz.encode_record(gbz.Record([(to and to + shift, rank) for to, rank in edges], body))
            for edges, body in self._records
        )

    def _with_targets(self, targets: np.ndarray, width: int) -> gbz.Strings:
        """Overwrite each record's first ID, which follows a byte for the number of edges."""
        records = self._by_width[width]
        data, places = np.frombuffer(records.data, np.uint8).copy(), records.starts[self._is_used]
        for byte in range(width):
            data[places + 1 + byte] = targets >> 7 * byte & 127 | 128 * (byte < width - 1)
        return gbz.Strings(records.starts, data.tobytes())


def _sequences(period: _Period, periods: int) -> gbz.Strings:
    lengths = np.tile(period.lengths, periods)
    bases = np.random.default_rng(0).bytes(int(lengths.sum())).translate(b"ACGT" * 64)
    return gbz.Strings(np.cumsum(lengths) - lengths, bases)


def _translation(period: _Period, periods: int) -> bytes:
    """Segments are numbered from 1 as nodes are, and fall behind them at each one that is cut."""
    size = len(period)
    first_nodes = np.add.outer(size * np.arange(periods), period.segment_starts).ravel()
    return gbz.translation(_numerals(len(first_nodes)), first_nodes, size * periods + 1)


def _numerals(count: int) -> gbz.Strings:
    numbers = range(1, count + 1)
    batches = (numbers[first : first + gbz.BATCH] for first in range(0, count, gbz.BATCH))
    digits = b"".join("".join(map(str, batch)).encode() for batch in batches)
    lengths = np.searchsorted(10 ** np.arange(18), np.arange(1, count + 1), side="right")
    return gbz.Strings(np.cumsum(lengths) - lengths, digits)
