"""Makes up segments, and writes the graph that some walks over them imply."""

import random
from collections.abc import Iterator
from itertools import pairwise

REFERENCE = "REF"

Walk = list[int]
"""Segments, negative in reverse."""


class Builder:
    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.segments: list[str] = []

    def add(self, bases: str) -> int:
        self.segments.append(bases)
        return len(self.segments)

    def random(self, shortest: int, longest: int) -> int:
        return self.add("".join(self.rng.choices("ACGT", k=self.rng.randint(shortest, longest))))

    def diverged(self, segment: int, rate: float) -> int:
        def changed(base: str) -> str:
            others = "ACGT".replace(base, "")
            return self.rng.choice([*others * 3, "", base + self.rng.choice(others)])

        bases = self.segments[segment - 1]
        return self.add("".join(changed(b) if self.rng.random() < rate else b for b in bases))

    def snp(self) -> tuple[int, int]:
        first, second = self.rng.sample("ACGT", 2)
        return self.add(first), self.add(second)

    def length(self, walk: Walk) -> int:
        return sum(len(self.segments[abs(step) - 1]) for step in walk)

    def gfa_lines(self, walks: dict[tuple[str, str], Walk]) -> Iterator[str]:
        """`walks` are by sample and contig."""
        yield f"H\tVN:Z:1.1\tRS:Z:{REFERENCE}"
        yield from (f"S\t{number}\t{bases}" for number, bases in enumerate(self.segments, 1))
        for ends in sorted({pair for walk in walks.values() for pair in pairwise(walk)}):
            yield "\t".join(["L", *(f"{abs(end)}\t{'+-'[end < 0]}" for end in ends), "0M"])
        for (sample, contig), walk in walks.items():
            steps = "".join(f"{'><'[step < 0]}{abs(step)}" for step in walk)
            yield f"W\t{sample}\t0\t{contig}\t0\t*\t{steps}"
