"""Making simulated reads look like a sequencer's, and a few real ones into many."""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle, islice
from pathlib import Path

import pysam

CHIMERIC_SHARE = 0.01
SHORTEST_PIECE = 20


def real_qualities(fastq: Path, length: int) -> list[str]:
    with pysam.FastxFile(str(fastq)) as reads:
        return [read.quality[:length] for read in reads if len(read.quality) >= length]


def as_sequenced(simulated: Path, pairs: int, qualities: Sequence[str]) -> Iterator[str]:
    """Interleaved FASTQ with Illumina's names, a few chimeras, and `qualities` if there are any."""
    chance, dealt, other = random.Random(1), cycle(qualities), ""
    for number, pair in enumerate(islice(_pairs_outside_gaps(simulated), pairs)):
        tile, row = divmod(number, 36_000)
        name = f"A00744:46:HV3C3DSXX:2:{1101 + tile}:{chance.randrange(1000, 32_000)}:{1000 + row}"
        for read in pair:
            bases = read.sequence
            if other and chance.random() < CHIMERIC_SHARE:
                cut = chance.randrange(SHORTEST_PIECE, len(bases) - SHORTEST_PIECE)
                bases = bases[:cut] + other[cut:]
            yield f"@{name}\n{bases}\n+\n{next(dealt, read.quality)}\n"
        other = pair[0].sequence


def _pairs_outside_gaps(fastq: Path) -> Iterator[tuple[pysam.FastxRecord, pysam.FastxRecord]]:
    with pysam.FastxFile(str(fastq)) as reads:
        for pair in zip(reads, reads, strict=True):
            if not any("NNNN" in read.sequence for read in pair):
                yield pair


def renamed_copy(lines: Iterable[str], copy: int) -> Iterator[str]:
    """Of TAG or GAF, in which a line starts with its name and giraffe also names the mate."""
    for line in lines:
        if not line.startswith("@"):
            renamed = f"{copy}_{line}".replace("\tfn:Z:", f"\tfn:Z:{copy}_")
            yield renamed.replace("\tfp:Z:", f"\tfp:Z:{copy}_")
        elif copy == 0:
            yield line
