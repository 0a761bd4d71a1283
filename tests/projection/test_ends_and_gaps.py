"""Tails of mismatches, and the gaps of long reads where they crowd."""

import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import oracle
from tests.projection.scene import LEFT, RIGHT, Scene, bases, other_than


def with_mismatches(scene, steps, places):
    read = scene.read(steps, False)
    is_turned = read.flags & oracle.flags.REVERSE
    seq = list(oracle.reverse_complement(read.seq) if is_turned else read.seq)
    for at in places:
        seq[at] = other_than(seq[at])
    seq = oracle.reverse_complement("".join(seq)) if is_turned else "".join(seq)
    return oracle.canonical(replace(read, seq=seq), scene.graph)


@pytest.mark.parametrize(
    ("steps", "places", "cigar"),
    [
        ([(1, 0, 100)], [-1], "100M"),
        ([(1, 0, 100)], [-1, -2], "98M2S"),
        ([(1, 0, 100)], [0, 2, 3, -40], "4S96M"),
        ([(1, 0, 100)], [-10, -11], "100M"),
        ([(1, 350, 400), (2, 0, 90)], range(-40, 0), "100M40S"),
        ([(1, 350, 400), (2, 5, 45)], range(-40, 0), "50M40S"),
    ],
)
def test_a_tail_of_mismatches_is_clipped(tmp_path, steps, places, cigar):
    scene = Scene(tmp_path, False)
    scene.lay([LEFT, "GT" * 200], [1, 2])
    read = with_mismatches(scene, steps, places)
    assert [each.cigar_text for each in scene.project([read])] == [cigar]
    assert "S" not in scene.project([read], left_align=False)[0].cigar_text


def gap_cost(length):
    return min(10 + 2 * length, 26 + length)


def best_score(read, reference):
    """Of a global alignment, trying every length of gap."""
    scores = {(0, 0): 0}
    for i in range(len(read) + 1):
        for j in range(i == 0, len(reference) + 1):
            ways = [scores[i - n, j] - gap_cost(n) for n in range(1, i + 1)]
            ways += [scores[i, j - n] - gap_cost(n) for n in range(1, j + 1)]
            if i and j:
                ways.append(scores[i - 1, j - 1] + (1 if read[i - 1] == reference[j - 1] else -4))
            scores[i, j] = max(ways)
    return scores[len(read), len(reference)]


@given(seed=st.integers(0, 2**32), is_turned=st.booleans())
def test_crowded_gaps_of_a_long_read_have_two_costs(scratch, seed, is_turned):
    rng, scene = random.Random(seed), Scene(scratch, is_turned)
    deleted, between, inserted = (
        bases(rng.randint(1, most), (seed, most)) for most in (30, 20, 29)
    )
    scene.lay([LEFT, deleted, between, RIGHT, inserted], [1, 2, 3, 4], [1, 3, 5, 4])
    [record] = scene.records(1, 3, 5, 4)
    gaps = [length for length, op in record.cigar if op in "ID"]
    mismatches = int(record.tags["NM"]) - sum(gaps)
    aligned = sum(length for length, op in record.cigar if op == "M")
    score = aligned - 5 * mismatches - sum(map(gap_cost, gaps))
    read, reference = (LEFT[-8:] + it + RIGHT[:8] for it in (between + inserted, deleted + between))
    assert score >= 2 * 392 + best_score(read, reference)
