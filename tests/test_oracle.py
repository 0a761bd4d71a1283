"""The oracle judges the product, so it is itself held to cases worked out on paper."""

import random

import pytest

from tests import generate, oracle
from tests.files import FIXTURES, sam_records, tabs, tag_records

GRAPH = {1: "AACCGGTTAC", 2: "GATTACA"}


def parse(*lines):
    return [oracle.Record.parse(tabs(line)) for line in lines]


def test_base_map_counts_from_the_sequenced_end_through_hard_clips():
    (record,) = parse("r * 16 1:2:3:+,2:0:1:- 9 1S1=1D1I2=3H * ACTGC *")
    assert oracle.base_map(record) == {3: (2, 0, "+"), 4: (1, 4, "-"), 6: (1, 2, "-")}


def test_a_primary_wins_the_bases_that_it_shares_with_a_supplementary():
    lines = ["r 0 a 1 9 2M1S * 0 0 AAT *", "r 2064 b 1 9 2M1H * 0 0 AT *"]
    records = [oracle.SamRecord.parse(tabs(line)) for line in lines]
    maps = oracle.sam_maps(records, oracle.linear_contigs({"a": GRAPH[1], "b": GRAPH[2]}))
    assert maps == {(("r", 0), False): [(0, (1, 0, "+")), (1, (1, 1, "+")), (2, (2, 0, "-"))]}


@pytest.mark.parametrize(
    ("rule", "lines"),
    [
        ("name", ["* * 0 1:0:2:- 9 2= * TT *"]),
        ("read-number", ["r 1 0 1:0:2:- 9 2= * TT *"]),
        ("flags", ["r * 4096 1:0:2:- 9 2= * TT *"]),
        ("path-if-mapped", ["r * 0 * 9 2= * TT *"]),
        ("cigar-if-mapped", ["r * 0 1:0:2:- 9 * * TT *"]),
        ("mapq", ["r * 0 1:0:2:- high 2= * TT *"]),
        ("seq", ["r * 0 1:0:2:- 9 2= * tt *"]),
        ("qual", ["r * 0 1:0:2:- 9 2= * TT III"]),
        ("path-maximal", ["r * 0 1:0:1:+,1:1:1:+ 9 2= * AA *"]),
        ("path-smallest", ["r * 0 1:0:2:+ 9 2= * AA *"]),
        ("path-bounds", ["r * 0 1:9:2:- 9 2= * TT *"]),
        ("cigar-operations", ["r * 0 1:0:2:- 9 2M * TT *"]),
        ("cigar-maximal", ["r * 0 1:0:2:- 9 1=1= * TT *"]),
        ("cigar-clips", ["r * 0 1:0:2:- 9 1=1S1= * TAT *"]),
        ("cigar-read-length", ["r * 0 1:0:2:- 9 2= * TTT *"]),
        ("cigar-path-length", ["r * 0 1:0:3:- 9 2= * TT *"]),
        ("cigar-matches", ["r * 0 1:0:2:- 9 2= * TA *"]),
        ("one-primary", ["r * 256 1:0:2:- 9 2= * TT *"]),
        ("unmapped-alone", ["r * 4 * * * * TT *", "r * 256 1:0:2:- 9 2= * TT *"]),
        ("paired-flag", ["r 0 4 * * * * TT *", "r 1 141 * * * * TT *"]),
        ("later-flag", ["r 0 13 * * * * TT *", "r 1 141 * * * * TT *"]),
        ("earlier-flag", ["r 0 77 * * * * TT *", "r 1 13 * * * * TT *"]),
        ("next", ["r 0 73 1:0:2:- 9 2= * TT *", "r 1 133 * * * 1:1 TT *"]),
        ("next-unmapped-flag", ["r 0 69 * * * * TT *", "r 1 141 * * * * TT *"]),
        ("next-reverse-flag", ["r 0 109 * * * * TT *", "r 1 141 * * * * TT *"]),
    ],
)
def test_each_rule_can_be_broken_alone(rule, lines):
    assert {found for _, found in oracle.breaches(parse(*lines), GRAPH)} == {rule}


def test_the_example_in_the_specification_breaks_it(spec_example):
    unrepairable = ["path-smallest", "cigar-operations", "cigar-path-length"]
    assert oracle.breaches(tag_records(spec_example)) == [
        *((1, rule) for rule in unrepairable),
        (4, "path-smallest"),
        (5, "cigar-operations"),
        (5, "cigar-read-length"),
        (5, "cigar-path-length"),
    ]


def test_generated_records_obey_every_rule(many_records, ref):
    assert oracle.breaches(many_records, ref.graph) == []


def test_respelling_keeps_the_base_map_and_the_canonical_form(masked_ref):
    rng = random.Random(3)
    for _ in range(300):
        record = generate.alignment(rng, masked_ref.graph)
        other = generate.respelled(rng, record, masked_ref.graph)
        assert oracle.base_map(other) == oracle.base_map(record)
        assert oracle.canonical(other, masked_ref.graph) == record


def test_every_record_of_the_messy_fixture_needs_repair_and_can_have_it(ref):
    messy = tag_records(FIXTURES / "messy.tag")
    clean = oracle.normalized(messy, ref.graph)
    assert all(before != after for before, after in zip(messy, clean, strict=True))
    assert oracle.breaches(clean, ref.graph) == []


def test_the_sam_fixture_lacks_only_the_optional_mate_fields():
    found = oracle.sam_mate_breaches(sam_records(FIXTURES / "reads.sam"))
    assert {field for _, field in found} == {"MC", "MQ"}
