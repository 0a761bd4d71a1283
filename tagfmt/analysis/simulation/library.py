"""What the simulated reads are like, and the distributions that follow from that."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from tagfmt.errors import UsageError

LONGEST_READ = 10_000_000

QUALITIES = (40, 37, 33, 27, 22, 15, 15, 15, 6)
"""A HiSeq X's bins, by how far a base drops from the best. The drop is exponential, and its mean
is the product of the read's spread and the wear at that point of the read."""
FIRST_WEAR, LAST_WEAR = 0.8, 2.2

_ERROR_FLOOR = 0.001
"""Errors from before sequencing, which qualities know nothing of."""


@dataclass(frozen=True)
class Library:
    length: int
    paired: bool
    fragment_length: int
    fragment_sd: float
    substitution_rate: float
    indel_rate: float

    def __post_init__(self) -> None:
        if not 1 <= self.length <= LONGEST_READ:
            raise UsageError(f"the length of a read must be from 1 to {LONGEST_READ:,}")
        if self.paired and self.fragment_length < self.length:
            raise UsageError(
                f"reads of {self.length} bases do not fit in fragments of {self.fragment_length}; "
                "raise --fragment-length, or use --single"
            )
        if not 0 <= self.fragment_sd < 2**31:
            raise UsageError("--fragment-sd must be a length from 0 to 2^31-1")
        if not (0 <= self.substitution_rate <= 1 and 0 <= self.indel_rate <= 1):
            raise UsageError("the rates of errors are per base, from 0 to 1")

    @property
    def reads_per_fragment(self) -> int:
        return 2 if self.paired else 1

    @property
    def span(self) -> int:
        """How many bases of a contig the typical fragment takes."""
        return self.fragment_length if self.paired else self.length

    def fragment_lengths(self, count: int) -> list[float]:
        return _normal_quantiles(self.span, self.fragment_sd if self.paired else 0, count)


def spreads(count: int) -> list[float]:
    return [math.exp(each) for each in _normal_quantiles(-0.2, 0.5, count)]


def drops(count: int) -> list[float]:
    return [-math.log(share) for share in _midpoints(count)]


def error_chances(rate: float, length: int) -> list[float]:
    """For each of QUALITIES: in proportion to what it claims, and `rate` over all bases."""
    claims = [10 ** (-quality / 10) + _ERROR_FLOOR for quality in QUALITIES]
    shares = _quality_shares(length)

    def scaled(factor: float) -> list[float]:
        return [min(factor * claim, 1) for claim in claims]

    # At high rates the worst bins are certain to be wrong, so the factor must be searched for.
    low, high = 0.0, 1 / _ERROR_FLOOR
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if _mean(scaled(middle), shares) < rate else (low, middle)
    return scaled(low)


def _quality_shares(length: int) -> list[float]:
    wears = [FIRST_WEAR + (LAST_WEAR - FIRST_WEAR) * at for at in _midpoints(min(length, 16))]
    means = [spread * wear for spread in spreads(256) for wear in wears]
    at_least = [
        math.fsum(math.exp(-drop / mean) for mean in means) / len(means)
        for drop in range(len(QUALITIES))
    ]
    return [more - fewer for more, fewer in pairwise([*at_least, 0])]


def _mean(values: Sequence[float], shares: Sequence[float]) -> float:
    return math.fsum(value * share for value, share in zip(values, shares, strict=True))


def _normal_quantiles(mean: float, deviation: float, count: int) -> list[float]:
    from statistics import NormalDist  # slow to import, and no other command needs it

    return [mean + deviation * NormalDist().inv_cdf(share) for share in _midpoints(count)]


def _midpoints(count: int) -> list[float]:
    return [(index + 0.5) / count for index in range(count)]
