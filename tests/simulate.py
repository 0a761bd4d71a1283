"""A small genome, and reads from it that bring out the awkward side of real aligners."""

from tests.generate import bases, qualities
from tests.oracle import reverse_complement

REPEAT_START, REPEAT_LENGTH = 5000, 1500


def genome(rng):
    """Return two contigs that share a repeat, which gives secondary alignments."""
    first = bases(rng, 20_000)
    repeat = first[REPEAT_START : REPEAT_START + REPEAT_LENGTH]
    return {"chrA": first, "chrB": bases(rng, 6000) + reverse_complement(repeat) + bases(rng, 6000)}


def read_pairs(rng, sequences, count):
    """Return two lists of reads, among them chimeras, distant mates and unmappable ones."""
    firsts, seconds = [], []
    for serial in range(count):
        insert = _stretch(rng, sequences, rng.randint(300, 450))
        first, second = insert[:150], reverse_complement(insert)[:150]
        match serial % 12:
            case 0:
                first = first[:80] + _stretch(rng, sequences, 70)
            case 1:
                second = bases(rng, 150)
            case 2:
                second = _stretch(rng, sequences, 150)
            case 3 if serial % 24 == 3:
                first, second = bases(rng, 150), bases(rng, 150)
            case 4:
                second = second[:120] + bases(rng, 30)
        firsts.append(_with_errors(rng, first, 0.015))
        seconds.append(_with_errors(rng, second, 0.015))
    return firsts, seconds


def long_reads(rng, sequences, count):
    """Return noisy reads with translocations, inversions, duplications and long indels."""
    reads = []
    for serial in range(count):
        read = _stretch(rng, sequences, 1800)
        left, middle, right = read[:600], read[600:1200], read[1200:]
        shapes = [
            read,
            left + _stretch(rng, sequences, 700) + bases(rng, 40) + _stretch(rng, sequences, 500),
            left + reverse_complement(middle) + right,
            left + middle + middle + right,
            left + right,
            sequences["chrA"][REPEAT_START + 100 : REPEAT_START + 1300],
            bases(rng, 100) + middle + _stretch(rng, sequences, 900),
            bases(rng, 500),
        ]
        reads.append(_with_errors(rng, shapes[serial % len(shapes)], 0.05))
    return reads


def write_fastq(rng, path, reads):
    entries = (f"@sim{n}\n{read}\n+\n{qualities(rng, len(read))}\n" for n, read in enumerate(reads))
    path.write_text("".join(entries))
    return path


def _stretch(rng, sequences, length):
    contig = rng.choice(list(sequences.values()))
    start = rng.randint(0, len(contig) - length)
    stretch = contig[start : start + length]
    return stretch if rng.random() < 0.5 else reverse_complement(stretch)


def _with_errors(rng, read, rate):
    return "".join(
        rng.choice(["", base + bases(rng, 2), "N", *"ACGT"]) if rng.random() < rate else base
        for base in read
    )
