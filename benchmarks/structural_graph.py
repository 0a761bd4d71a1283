"""A made-up diploid genome in a graph, with one contig for each kind of structural variant."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from .graph_builder import REFERENCE, Builder, Walk
from .structural_scores import SMALLEST, Variant

HAPLOTYPES = ("H0", "H1")
_SITES = 24
_LARGEST = 10_000
_FLANK = 15_000
_HETEROZYGOUS_SHARE = 0.25
_FAR_COPIES = "far_copies"
_DONOR = "donor"


class _Stretch(NamedTuple):
    """A part of a contig. Its variant, if any, is yet to be given a place."""

    reference: Walk
    haplotypes: list[Walk]
    variant: Variant | None = None


class Genome(NamedTuple):
    gfa_lines: list[str]
    variants: list[Variant]
    size: int


def kind_of(contig: str) -> str:
    """Nothing but far copies can cause a call on the contig that some of them come from."""
    return _FAR_COPIES if contig == _DONOR else contig


def _reverse(walk: Walk) -> Walk:
    return [-step for step in reversed(walk)]


def _log_scale(low: int, high: int, share: float) -> int:
    return round(low * math.pow(high / low, share))


def _sizes(graph: Builder) -> list[int]:
    sizes = [_log_scale(SMALLEST, _LARGEST, rank / (_SITES - 1)) for rank in range(_SITES)]
    return graph.rng.sample(sizes, _SITES)


def _small_alleles(graph: Builder) -> list[Walk]:
    if graph.rng.random() < 0.85:
        return [[base] for base in graph.snp()]
    return graph.rng.sample([[], [graph.random(1, 8)]], 2)


def _ordinary(graph: Builder, length: int) -> _Stretch:
    """With a SNP or a short indel about every 500 bases."""
    reference: Walk = []
    haplotypes: list[Walk] = [[] for _ in HAPLOTYPES]
    while (step := graph.rng.randint(20, 1000)) + 20 < length:
        shared, alleles = graph.random(step, step), _small_alleles(graph)
        reference += [shared, *alleles[0]]
        for walk in haplotypes:
            walk += [shared, *graph.rng.choice(alleles)]
        length -= step + graph.length(alleles[0])
    last = graph.random(length, length)
    return _Stretch([*reference, last], [[*walk, last] for walk in haplotypes])


def _invariant(walk: Walk) -> _Stretch:
    return _Stretch(walk, [walk for _ in HAPLOTYPES])


def _site(
    graph: Builder, before: _Stretch, after: list[Walk], type: str, size: int, *notes: str
) -> _Stretch:
    """`before`, but that one haplotype or both take their walks from `after`."""
    haplotypes = list(after)
    if graph.rng.random() < _HETEROZYGOUS_SHARE:
        spared = graph.rng.randrange(len(HAPLOTYPES))
        haplotypes[spared] = before.haplotypes[spared]
        notes += ("heterozygous",)
    variant = Variant("", 0, 0, type, size, ", ".join(notes))
    return _Stretch(before.reference, haplotypes, variant)


def _deletion(graph: Builder, size: int) -> list[_Stretch]:
    return [_site(graph, _ordinary(graph, size), [[] for _ in HAPLOTYPES], "DEL", size)]


def _novel_insertion(graph: Builder, size: int) -> list[_Stretch]:
    return [_site(graph, _invariant([]), _ordinary(graph, size).haplotypes, "INS", size)]


def _copy(graph: Builder, source: _Stretch, origin: str) -> _Stretch:
    strand = graph.rng.choice(["forward", "reversed"])
    copies = [walk if strand == "forward" else _reverse(walk) for walk in source.haplotypes]
    size = graph.length(source.reference)
    return _site(graph, _invariant([]), copies, "INS", size, f"from {origin}", strand)


def _near_copy(graph: Builder, size: int) -> list[_Stretch]:
    distance = _log_scale(200, 5000, graph.rng.random())
    side = graph.rng.choice(["upstream", "downstream"])
    source = _ordinary(graph, size)
    site = [source, _ordinary(graph, distance), _copy(graph, source, f"{distance} bases {side}")]
    return site if side == "upstream" else site[::-1]


def _expansion(graph: Builder, size: int) -> list[_Stretch]:
    period = _log_scale(3, min(size, 500), graph.rng.random())
    unit = graph.random(period, period)
    turns, more = graph.rng.choice([1, graph.rng.randint(2, 12)]), math.ceil(size / period)
    longer = [[unit] * (turns + more) for _ in HAPLOTYPES]
    note = f"{turns} to {turns + more} turns of {period} bases"
    return [_site(graph, _invariant([unit] * turns), longer, "INS", more * period, note)]


def _duplication(graph: Builder, size: int) -> list[_Stretch]:
    once = _ordinary(graph, size)
    return [_site(graph, once, [walk * 2 for walk in once.haplotypes], "DUP", size)]


def _inversion(graph: Builder, size: int) -> list[_Stretch]:
    forward = _ordinary(graph, size)
    return [_site(graph, forward, [_reverse(walk) for walk in forward.haplotypes], "INV", size)]


def _far_copies(graph: Builder) -> dict[str, list[list[_Stretch]]]:
    """Each source lies 5 kb after another copy, which puts sites 20 kb apart, or on the donor."""
    sites = [[_ordinary(graph, 5000)] for _ in range(_SITES)]
    donor: list[list[_Stretch]] = []
    sites_away = {"20 to 90 kb": [-3, -2, 1, 2, 3], "over 100 kb": [*range(-12, -5), *range(6, 13)]}
    origins = [*sites_away, "another contig"]
    sizes = _sizes(graph)
    for here, size in enumerate(sizes):
        # By rank, so that each origin has the whole range of sizes.
        origin = origins[sorted(sizes).index(size) % len(origins)]
        source = _ordinary(graph, size)
        if origin in sites_away:
            away = graph.rng.choice([it for it in sites_away[origin] if 0 <= here + it < _SITES])
            sites[here + away].append(source)
            origin += " upstream" if away < 0 else " downstream"
        else:
            donor.append([source])
        sites[here].insert(0, _copy(graph, source, origin))
    return {_FAR_COPIES: sites, _DONOR: donor}


_LOCAL_KINDS: dict[str, Callable[[Builder, int], list[_Stretch]]] = {
    "deletions": _deletion,
    "novel_insertions": _novel_insertion,
    "expansions": _expansion,
    "duplications": _duplication,
    "inversions": _inversion,
    "near_copies": _near_copy,
}
KINDS = (*_LOCAL_KINDS, _FAR_COPIES)


def _flanked(graph: Builder, sites: Iterable[list[_Stretch]]) -> Iterator[_Stretch]:
    yield _ordinary(graph, _FLANK)
    for site in sites:
        yield from site
        yield _ordinary(graph, _FLANK)


def _variants(graph: Builder, contig: str, stretches: list[_Stretch]) -> Iterator[Variant]:
    start = 0
    for stretch in stretches:
        end = start + graph.length(stretch.reference)
        if stretch.variant:
            yield stretch.variant._replace(contig=contig, start=start, end=end)
        start = end


def make_genome(seed: int) -> Genome:
    graph = Builder(seed)
    sites = {kind: [new(graph, n) for n in _sizes(graph)] for kind, new in _LOCAL_KINDS.items()}
    walks: dict[tuple[str, str], Walk] = {}
    variants: list[Variant] = []
    for contig, its_sites in (sites | _far_copies(graph)).items():
        stretches = list(_flanked(graph, its_sites))
        variants += _variants(graph, contig, stretches)
        for each in stretches:
            by_sample = zip(
                (REFERENCE, *HAPLOTYPES), (each.reference, *each.haplotypes), strict=True
            )
            for sample, walk in by_sample:
                walks.setdefault((sample, contig), []).extend(walk)
    bases = sum(graph.length(walk) for (sample, _), walk in walks.items() if sample != REFERENCE)
    return Genome(list(graph.gfa_lines(walks)), variants, bases // len(HAPLOTYPES))
