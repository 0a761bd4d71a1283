"""A made-up pangenome with one contig for each kind of place that is hard to project."""

import random
from collections.abc import Callable, Iterator
from itertools import pairwise

HAPLOTYPES = 4
_SITES = 12
_COMPLEMENTS = str.maketrans("ACGT", "TGCA")

Walk = list[int]
"""Segments, negative in reverse."""
Site = Callable[[], Walk]
"""Draws a haplotype's allele."""


class _Builder:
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

    def either(self, reference: Walk, other: Walk) -> tuple[Walk, Site]:
        return reference, lambda: self.rng.choice([reference, other, other])


def _short_repeat(graph: _Builder) -> tuple[Walk, Site]:
    unit, turns = graph.random(2, 6), graph.rng.randint(4, 12)
    return [unit] * turns, lambda: [unit] * max(1, turns + graph.rng.randint(-4, 8))


def _long_repeat(graph: _Builder) -> tuple[Walk, Site]:
    unit, turns = graph.random(12, 30), graph.rng.randint(1, 3)
    return [unit] * turns, lambda: [unit] * max(1, turns + graph.rng.randint(-1, 2))


def _duplication(graph: _Builder) -> tuple[Walk, Site]:
    """Two copies of 400 bases, of which one may have a SNP."""
    left, base, right = graph.random(200, 200), graph.random(1, 1), graph.random(200, 200)
    other = graph.add(graph.segments[base - 1].translate(_COMPLEMENTS))
    first = [left, base, right, graph.random(1000, 1500), left]
    return graph.either([*first, base, right], [*first, other, right])


def _long_allele(rate: float) -> Callable[[_Builder], tuple[Walk, Site]]:
    def site(graph: _Builder) -> tuple[Walk, Site]:
        allele = graph.random(200, 1500)
        return graph.either([allele], [graph.diverged(allele, rate)])

    return site


def _long_indel(graph: _Builder) -> tuple[Walk, Site]:
    alleles = [[], [graph.random(20, 100)]]
    graph.rng.shuffle(alleles)
    return graph.either(*alleles)


def _short_inversion(graph: _Builder) -> tuple[Walk, Site]:
    segment = graph.random(1, 15)
    return graph.either([segment], [-segment])


_KINDS = {
    "short_repeats": _short_repeat,
    "long_repeats": _long_repeat,
    "duplications": _duplication,
    "long_indels": _long_indel,
    "short_inversions": _short_inversion,
    "alike_alleles": _long_allele(0.004),
    "diverged_alleles": _long_allele(0.1),
}


def gfa_lines(seed: int = 1) -> Iterator[str]:
    """The reference sample is REF."""
    graph, walks = _Builder(seed), {}
    for kind, new_site in _KINDS.items():
        sites = [(*new_site(graph), graph.random(500, 800)) for _ in range(_SITES)]
        start = graph.random(1000, 1000)
        for sample in ["REF", *(f"H{number}" for number in range(HAPLOTYPES))]:
            alleles = ([*(own if sample == "REF" else draw()), flank] for own, draw, flank in sites)
            walks[sample, kind] = [start, *(step for each in alleles for step in each)]
    yield "H\tVN:Z:1.1\tRS:Z:REF"
    yield from (f"S\t{number}\t{bases}" for number, bases in enumerate(graph.segments, 1))
    for ends in sorted({pair for walk in walks.values() for pair in pairwise(walk)}):
        yield "\t".join(["L", *(f"{abs(end)}\t{'+-'[end < 0]}" for end in ends), "0M"])
    for (sample, kind), walk in walks.items():
        steps = "".join(f"{'><'[step < 0]}{abs(step)}" for step in walk)
        yield f"W\t{sample}\t0\t{kind}\t0\t*\t{steps}"
