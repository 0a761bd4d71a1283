"""How often reads of similar MAPQ were wrong, and how well their number pins that down."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from math import log10, sqrt

from tagfmt.analysis.scoring.figures import MapqScore

FEW_READS = 20
_Z = 1.96  # for 95% confidence


@dataclass(frozen=True)
class Band:
    reads: int
    wrong: int
    claimed_error: float
    """The mean over its reads."""

    @property
    def claimed_mapq(self) -> float:
        return -10 * log10(self.claimed_error)

    @property
    def observed_error(self) -> float:
        return self.wrong / self.reads

    @property
    def error_limits(self) -> tuple[float, float]:
        """Wilson's interval, which keeps its width where no read, or every read, is wrong."""
        centre = self.wrong + _Z**2 / 2
        reach = _Z * sqrt(self.wrong * (1 - self.observed_error) + _Z**2 / 4)
        whole = self.reads + _Z**2
        return (centre - reach) / whole, (centre + reach) / whole


def bands(by_mapq: Iterable[MapqScore]) -> list[Band]:
    """MAPQs pooled in tens, because most single values have too few reads to give a rate."""
    return [_pooled(list(scores)) for _, scores in groupby(by_mapq, lambda each: each.mapq // 10)]


def _pooled(scores: list[MapqScore]) -> Band:
    reads = sum(each.mapped for each in scores)
    claimed_wrong = sum(each.mapped * each.claimed_error for each in scores)
    return Band(reads, reads - sum(each.correct for each in scores), claimed_wrong / reads)
