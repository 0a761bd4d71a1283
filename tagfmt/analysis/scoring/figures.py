"""What stats and compare find. docs/scoring.md defines each figure."""

import json
import os
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from itertools import accumulate
from typing import Any


@dataclass(frozen=True)
class FileFigures:
    """Counts are of primary alignments, one for each read, unless their name says otherwise."""

    name: str
    reads: int
    mapped: int
    paired: int
    proper: int
    duplicates: int
    secondary: int
    perfect: int | None
    """None, like the other figures on matches, for SAM with neither MD nor a reference."""
    clipped: int
    bases: int
    """In mapped reads, hard-clipped ones included."""
    aligned_bases: int
    matching_bases: int | None
    inserted_bases: int
    clipped_bases: int
    off_reference_bases: int | None
    """None without a graph, as is `joins`."""
    jumps: int | None
    """None for GAF and GAM without their graph, as is `perfect`."""
    joins: int | None
    """The jumps that follow a join of the graph."""
    mapq: dict[int, int]
    """Mapped reads by rounded MAPQ, with 255 for none."""
    identities: dict[int, int]
    """Mapped reads by identity, in whole percent rounded down."""
    lengths: dict[int, int]
    """Reads by length, which from 1,000 up is rounded down to two digits."""

    @property
    def identity(self) -> float | None:
        return share(self.matching_bases, self.aligned_bases + self.inserted_bases)

    @property
    def off_reference_share(self) -> float | None:
        return share(self.off_reference_bases, self.aligned_bases)

    @property
    def join_share(self) -> float | None:
        return share(self.joins, self.jumps)

    def rows(self) -> list[tuple[str, str, str]]:
        """The table: what is counted, how many, and what share of its whole that is."""
        figures = [
            ("reads", self.reads, 0),
            ("mapped", self.mapped, self.reads),
            ("paired", self.paired, self.reads),
            ("properly paired", self.proper, self.paired),
            ("duplicates", self.duplicates, self.reads),
            ("perfect", self.perfect, self.mapped),
            ("clipped", self.clipped, self.mapped),
            ("secondary alignments", self.secondary, 0),
            ("bases in mapped reads", self.bases, 0),
            ("aligned bases", self.aligned_bases, self.bases),
            ("inserted bases", self.inserted_bases, self.bases),
            ("clipped bases", self.clipped_bases, self.bases),
            (
                "matching bases (identity)",
                self.matching_bases,
                self.aligned_bases + self.inserted_bases,
            ),
            ("bases off the reference", self.off_reference_bases, self.aligned_bases),
            ("jumps", self.jumps, 0),
            ("jumps that are joins", self.joins, self.jumps),
        ]
        return [
            (label, f"{count:,}", percent(share(count, whole)))
            for label, count, whole in figures
            if count is not None
        ]

    def to_dict(self) -> dict[str, Any]:
        derived = ("identity", "off_reference_share", "join_share")
        return _as_json({**asdict(self), **{name: getattr(self, name) for name in derived}})

    def __str__(self) -> str:
        spreads = [
            (label, *map(str, _quantiles(counts)))
            for label, counts in (
                ("length", self.lengths),
                ("MAPQ", self.mapq),
                ("identity, %", self.identities),
            )
            if counts
        ]
        heading = [("", "min", "5%", "25%", "median", "75%", "95%", "max")] if spreads else []
        return f"{table(self.rows())}\n\n{table([*heading, *spreads])}".rstrip()


@dataclass(frozen=True)
class MapqScore:
    mapq: int
    mapped: int
    """Reads given exactly this MAPQ."""
    correct: int
    precision: float
    """Of the reads with this MAPQ or more, as is `recall`."""
    recall: float
    claimed_error: float
    observed_error: float


@dataclass(frozen=True)
class AlignerScore:
    """Each of the truth's `reads` is one of correct, wrong, unmapped and missing."""

    name: str
    reads: int
    correct: int
    wrong: int
    unmapped: int
    missing: int
    exact: int
    """Correct reads with every base where the truth has it."""
    extra: int
    """Reads that the truth does not have."""
    by_mapq: tuple[MapqScore, ...]
    """Lowest first."""
    identities: dict[int, int]
    """As in Stats; empty where the input cannot tell."""

    @property
    def accuracy(self) -> float | None:
        return share(self.correct, self.reads)

    @property
    def precision(self) -> float | None:
        return self.by_mapq[0].precision if self.by_mapq else None

    @property
    def recall(self) -> float:
        return self.by_mapq[0].recall if self.by_mapq else 0.0


@dataclass(frozen=True)
class Ranking:
    truth: str
    min_overlap: float
    aligners: tuple[AlignerScore, ...]
    """In the order they were given."""

    @property
    def ranking(self) -> list[AlignerScore]:
        """Those with most reads correct come first."""
        return sorted(self.aligners, key=lambda each: -each.correct)

    def rows(self) -> list[tuple[str, ...]]:
        """The ranking, under a row of headings."""
        counted = ("reads", "correct", "wrong", "unmapped", "missing", "exact", "extra")
        shares = ("accuracy", "precision", "recall")
        ranked: list[tuple[str, ...]] = [
            (
                each.name,
                *(f"{getattr(each, name):,}" for name in counted),
                *(percent(getattr(each, name)) for name in shares),
            )
            for each in self.ranking
        ]
        return [("aligner", *counted, *shares), *ranked]

    def to_dict(self) -> dict[str, Any]:
        aligners = [
            {
                **asdict(each),
                "accuracy": each.accuracy,
                "precision": each.precision,
                "recall": each.recall,
            }
            for each in self.aligners
        ]
        return _as_json(
            {"truth": self.truth, "min_overlap": self.min_overlap, "aligners": aligners}
        )

    def __str__(self) -> str:
        return table(self.rows())


def share(part: int | None, whole: int | None) -> float | None:
    return part / whole if whole and part is not None else None


def percent(fraction: float | None) -> str:
    return "" if fraction is None else f"{fraction:.2%}"


def table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    )


def _quantiles(counts: dict[int, int]) -> Iterable[int]:
    values = sorted(counts)
    running = list(accumulate(counts[value] for value in values))
    return (
        values[bisect_left(running, at * running[-1])] for at in (0, 0.05, 0.25, 0.5, 0.75, 0.95, 1)
    )


def _as_json(figures: dict[str, Any]) -> dict[str, Any]:
    """With lists for tuples and strings for keys, as it will be once printed and read back."""
    return dict(json.loads(json.dumps(figures)))


def stem(path: str) -> str:
    """A file's name without its folder, its format's extension or that of its compression."""
    name = os.path.basename(path).removesuffix(".gz").removesuffix(".bgz")
    return os.path.splitext(name)[0]
