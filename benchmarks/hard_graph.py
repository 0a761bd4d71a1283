"""A made-up pangenome with one contig for each kind of place that is hard to project."""

from collections.abc import Callable, Iterator

from .graph_builder import REFERENCE, Builder, Walk

HAPLOTYPES = 4
_SITES = 12
_COMPLEMENTS = str.maketrans("ACGT", "TGCA")

Site = Callable[[], Walk]
"""Draws a haplotype's allele."""


def _either(graph: Builder, reference: Walk, other: Walk) -> tuple[Walk, Site]:
    return reference, lambda: graph.rng.choice([reference, other, other])


def _short_repeat(graph: Builder) -> tuple[Walk, Site]:
    unit, turns = graph.random(2, 6), graph.rng.randint(4, 12)
    return [unit] * turns, lambda: [unit] * max(1, turns + graph.rng.randint(-4, 8))


def _long_repeat(graph: Builder) -> tuple[Walk, Site]:
    unit, turns = graph.random(12, 30), graph.rng.randint(1, 3)
    return [unit] * turns, lambda: [unit] * max(1, turns + graph.rng.randint(-1, 2))


def _duplication(graph: Builder) -> tuple[Walk, Site]:
    """Two copies of 400 bases, of which one may have a SNP."""
    left, base, right = graph.random(200, 200), graph.random(1, 1), graph.random(200, 200)
    other = graph.add(graph.segments[base - 1].translate(_COMPLEMENTS))
    first = [left, base, right, graph.random(1000, 1500), left]
    return _either(graph, [*first, base, right], [*first, other, right])


def _long_allele(rate: float) -> Callable[[Builder], tuple[Walk, Site]]:
    def site(graph: Builder) -> tuple[Walk, Site]:
        allele = graph.random(200, 1500)
        return _either(graph, [allele], [graph.diverged(allele, rate)])

    return site


def _long_indel(graph: Builder) -> tuple[Walk, Site]:
    alleles = [[], [graph.random(20, 100)]]
    graph.rng.shuffle(alleles)
    return _either(graph, *alleles)


def _short_inversion(graph: Builder) -> tuple[Walk, Site]:
    segment = graph.random(1, 15)
    return _either(graph, [segment], [-segment])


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
    graph, walks = Builder(seed), {}
    for kind, new_site in _KINDS.items():
        sites = [(*new_site(graph), graph.random(500, 800)) for _ in range(_SITES)]
        start = graph.random(1000, 1000)
        for sample in [REFERENCE, *(f"H{number}" for number in range(HAPLOTYPES))]:
            walks[sample, kind] = [start]
            for own, draw, flank in sites:
                walks[sample, kind] += [*(own if sample == REFERENCE else draw()), flank]
    return graph.gfa_lines(walks)
