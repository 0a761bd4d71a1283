"""Random graphs, the same at every run."""

import random
from collections.abc import Iterator

CHROMOSOMES = 4
VARIANT_SPACING = 30
INDEL_SHARE, LONGEST_INDEL = 0.15, 8
HAPLOTYPES, CARRIED_SHARE = 2, 1 / 3


def gfa(sequences: int, is_stable: bool = False) -> Iterator[str]:
    """A chain of bubbles for each chromosome, walked by the samples REF and SAMPLE."""
    yield "H\tVN:Z:1.1\tRS:Z:REF\n"
    first_id = 1
    for number in range(1, CHROMOSOMES + 1):
        chromosome = _Chromosome(number, first_id)
        while len(chromosome.segments) < sequences // CHROMOSOMES:
            chromosome.add_variant()
        yield from chromosome.lines(is_stable)
        first_id += len(chromosome.segments)


def _bases(chance: random.Random, count: int) -> str:
    return chance.randbytes(count).translate(b"ACGT" * 64).decode()


class _Chromosome:
    def __init__(self, number: int, first_id: int) -> None:
        self._number, self._first_id = number, first_id
        self._random = random.Random(number)
        self.segments: list[str] = []
        self._links: list[tuple[int, int]] = []
        self._last = self._add(_bases(self._random, VARIANT_SPACING))
        self._walks = [[self._last] for _ in range(1 + HAPLOTYPES)]

    def add_variant(self) -> None:
        """Add two alleles, and then the bases that they share up to the next variant."""
        alleles = [[self._add(bases)] if bases else [] for bases in self._draw_alleles()]
        distance = 1 + int(self._random.expovariate(1 / (VARIANT_SPACING - 1)))
        shared = self._add(_bases(self._random, distance))
        for allele in alleles:
            self._links += zip([self._last, *allele], [*allele, shared], strict=True)
        for haplotype, walk in enumerate(self._walks):
            walk += [*alleles[haplotype > 0 and self._random.random() < CARRIED_SHARE], shared]
        self._last = shared

    def lines(self, is_stable: bool) -> Iterator[str]:
        fields = self._stable_fields() if is_stable else {}
        for segment, bases in enumerate(self.segments, self._first_id):
            yield f"S\t{segment}\t{bases}{fields.get(segment, '')}\n"
        for before, after in self._links:
            yield f"L\t{before}\t+\t{after}\t+\t0M\n"
        for haplotype, walk in enumerate(self._walks):
            length = sum(len(self.segments[segment - self._first_id]) for segment in walk)
            steps = "".join(f">{segment}" for segment in walk)
            sample = "SAMPLE" if haplotype else "REF"
            yield f"W\t{sample}\t{haplotype}\tchr{self._number}\t0\t{length}\t{steps}\n"

    def _stable_fields(self) -> dict[int, str]:
        """rGFA's: the reference is rank 0, and the other alleles lie end to end in rank 1."""
        fields = {}
        others = sorted(set(range(self._first_id, self._last)) - set(self._walks[0]))
        for rank, (sample, segments) in enumerate((("REF", self._walks[0]), ("ALT", others))):
            offset = 0
            for segment in segments:
                length = len(self.segments[segment - self._first_id])
                name = f"{sample}#0#chr{self._number}"
                fields[segment] = f"\tLN:i:{length}\tSN:Z:{name}\tSO:i:{offset}\tSR:i:{rank}"
                offset += length
        return fields

    def _draw_alleles(self) -> list[str]:
        """The reference's and the other."""
        if self._random.random() >= INDEL_SHARE:
            return self._random.sample("ACGT", 2)
        indel = _bases(self._random, self._random.randint(1, LONGEST_INDEL))
        return self._random.sample(["", indel], 2)

    def _add(self, bases: str) -> int:
        self.segments.append(bases)
        return self._first_id + len(self.segments) - 1
