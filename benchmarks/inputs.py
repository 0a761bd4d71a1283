"""The benchmark's files. Each is made when first asked for, from a fixed seed."""

from pathlib import Path

import numpy as np

from .measure import run

CONTIGS, CONTIG_BASES, READ_BASES = 4, 12_500_000, 150
QUALITY_BINS = np.array([40, 37, 33, 27, 22, 15, 15, 15, 6], np.uint8)  # as on a HiSeq X
BASES = np.frombuffer(b"ACGT", np.uint8)

RECIPES = {
    "reads.tag": "tagfmt normalize raw.tag -g ref.fa -o reads.tag",
    "reads.sam": "tagfmt convert reads.tag -g ref.fa -o reads.sam",
    "reads.bam": "samtools view -b reads.sam -o reads.bam",
    "sorted.tag.gz": "tagfmt sort reads.tag --write-index -o sorted.tag.gz",
    "sorted.bam": "samtools sort reads.bam -o sorted.bam",
    "first.bam": "samtools view -f 64 sorted.bam -o first.bam",
    "second.bam": "samtools view -F 64 sorted.bam -o second.bam",
    "first.tag.gz": "tagfmt view -f 64 sorted.tag.gz -o first.tag.gz",
    "second.tag.gz": "tagfmt view -F 64 sorted.tag.gz -o second.tag.gz",
}


def prepare(directory: Path, reads: int) -> None:
    if not (directory / "raw.tag").exists():
        _generate(directory, reads)
    for name, command in RECIPES.items():
        if not (directory / name).exists():
            run(command, directory)


def _generate(directory: Path, reads: int) -> None:
    random = np.random.default_rng(1)
    contigs = [BASES[random.integers(0, 4, CONTIG_BASES)].tobytes() for _ in range(CONTIGS)]
    with open(directory / "ref.fa", "wb") as fasta:
        for number, bases in enumerate(contigs, 1):
            lines = (bases[start : start + 60] for start in range(0, len(bases), 60))
            fasta.write(b">chr%d\n%s\n" % (number, b"\n".join(lines)))
    with open(directory / "raw.tag", "wb") as tag:
        tag.write(b"@RG\tID:1\tSM:sample\tPL:ILLUMINA\n")
        for _ in range(0, reads, 20_000):
            tag.writelines(_pairs(random, contigs, 10_000))


def _pairs(random, contigs, count):
    spread = random.lognormal(-0.2, 0.5, (2 * count, 1)) * np.linspace(0.8, 2.2, READ_BASES)
    drops = (random.exponential(1, spread.shape) * spread).astype(int)
    qualities = QUALITY_BINS[np.minimum(drops, len(QUALITY_BINS) - 1)]
    errors = random.random(qualities.shape) < 10 ** (qualities / -10) + 0.001
    for pair in range(count):
        contig, start = random.integers(CONTIGS), random.integers(CONTIG_BASES - 1000)
        name = b"A00744:46:HV3C3DSXX:%d:%d:%d:%d" % tuple(
            random.integers((1, 1101, 1, 1), (5, 2679, 32000, 37000))
        )
        for read, offset in enumerate((start, start + int(random.normal(250, 40)))):
            row = 2 * pair + read
            seq = bytearray(contigs[contig][offset : offset + READ_BASES])
            for position in np.flatnonzero(errors[row]):
                seq[position] = BASES[random.integers(4)]
            quality = (qualities[row] + 33).tobytes()[:: -1 if read else 1]
            yield b"%s\t%d\t%d\t%d:%d:%d:+\t60\t%dM\t*\t%s\t%s\n" % (
                *(
                    name,
                    read,
                    (99, 147)[read],
                    contig + 1,
                    offset,
                    READ_BASES,
                    READ_BASES,
                    seq,
                    quality,
                ),
            )
