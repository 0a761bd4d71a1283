"""What holds for any read of a haplotype with copies, loops, inversions and deletions."""

import random
from itertools import groupby, permutations

from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests.files import record_lines, sam_records, write_lines
from tests.oracle import flags
from tests.projection.scene import Scene, bases

CHANCE_BASES = 36
"""So many of another record's bases may be passed over, as a small inversion's are."""


def rearranged(rng, walk, sources):
    start = rng.randrange(1, len(walk))
    end = start + rng.randint(1, 3)
    own, copied = walk[start:end], sources[(at := rng.randrange(len(sources))) : at + 2]
    choices = [[], own * rng.choice([2, 2, 3, 9]), [-step for step in own[::-1]]]
    choices += [copied + own, [-step for step in copied[::-1]] + own]
    return walk[:start] + rng.choice(choices) + walk[end:]


def project_reads(directory, seed):
    """Return the records of some reads, each followed by its reverse complement."""
    rng, scene = random.Random(seed), Scene(directory, False)
    sizes = [rng.choice([1, 5, 25, 40, 100, 100, 300, 300, 2500]) for _ in range(24)]
    reference, other = list(range(1, 19)), list(range(19, 23))
    if rng.random() < 0.3:
        reference = rearranged(rng, reference, reference)
    walks = [reference] * 8
    for _ in range(rng.randint(1, 5)):
        walks = [rearranged(rng, walk, list(range(1, 25))) for walk in walks]
    contigs = [
        f"W R 0 {name} 0 * {''.join('><'[step < 0] + str(abs(step)) for step in walk)}"
        for name, walk in (("c", reference), ("d", other))
    ]
    segments = [bases(size, (seed, number)) for number, size in enumerate(sizes)]
    scene.lay(segments, reference, other, *walks, contigs=contigs)
    reads = []
    for number, walk in enumerate(walks):
        steps = walk[(start := rng.randrange(len(walk) // 2 + 1)) : start + rng.randint(2, 30)]
        reads.append([scene.read(steps, is_turned, name=f"r{number}") for is_turned in (0, 1)])
    return [project(scene, [pair[strand] for pair in reads]) for strand in (0, 1)]


def project(scene, reads):
    tag, bam = write_lines(scene.directory / "in.tag", reads), scene.directory / "out.bam"
    tagfmt.convert(tag, bam, graph=scene.path)
    tagfmt.convert(bam, tag, graph=scene.path)
    assert record_lines(tag) == list(map(str, reads))
    return sam_records(bam)


def places(record, code):
    """The bases of the contigs under each operation of one kind."""
    position = record.pos
    for length, op in record.cigar:
        if op == code:
            yield {(record.contig, at) for at in range(position, position + length)}
        position += length if op in "MDN" else 0


def without_strand(record):
    return record.name, record.flags & ~flags.REVERSE, record.contig, record.pos, record.cigar


@given(seed=st.integers(0, 2**32))
def test_records_agree_with_each_other_and_on_both_strands(scratch, seed):
    forward, backward = project_reads(scratch, seed)
    assert sorted(map(without_strand, forward)) == sorted(map(without_strand, backward))
    for _, records in groupby(forward, key=lambda each: each.name):
        for record, other in permutations(records, 2):
            covered = set().union(*places(other, "M"))
            assert all(len(deleted & covered) <= CHANCE_BASES for deleted in places(record, "D"))
