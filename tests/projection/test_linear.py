"""TAG to SAM on a graph without joins, where no base may move."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests import generate, oracle
from tests.checks import (
    assert_calmd_changes_nothing,
    assert_picard_accepts,
    assert_same_maps,
    assert_same_records,
)
from tests.files import FIXTURES, Reference, record_lines, sam_records, tabs, write_lines

SEQUENCES = {"a": "AAAACCCCGGGGTTTTACGT", "b": "GATTACAGATTACA"}
DELETION = "r * 0 1:2:2:+,1:8:2:+ 9 3=1X * AAGT 1234"


@pytest.fixture
def project(tmp_path):
    """Convert TAG lines on `SEQUENCES` and return the SAM records."""
    reference = Reference.write(tmp_path / "ref.fa", SEQUENCES)

    def convert(*lines, **options):
        tag = write_lines(tmp_path / "in.tag", map(tabs, lines))
        tagfmt.convert(tag, tmp_path / "out.sam", graph=reference.path, **options)
        return sam_records(tmp_path / "out.sam")

    return convert


def places(records):
    return sorted((each.flags, each.contig, each.pos, each.cigar_text) for each in records)


def test_a_minus_path_is_written_along_the_reference(project):
    (record,) = project("r * 16 1:2:4:- 9 2=1X1= * GGAT 4321")
    assert places([record]) == [(0, "a", 3, "4M")]
    assert (record.seq, record.qual) == ("ATCC", "1234")
    assert record.tags == {"NM": "1", "MD": "1A2"}


@pytest.mark.parametrize(
    ("options", "cigar", "distance", "md"),
    [
        ({}, "2M4D2M", "5", "2^CCCC1G0"),
        ({"eqx": True}, "2=4D1=1X", "5", "2^CCCC1G0"),
        ({"min_intron": 4}, "2M4N2M", "1", "3G0"),
        ({"min_intron": 5}, "2M4D2M", "5", "2^CCCC1G0"),
        ({"max_gap": 4}, "2M4D2M", "5", "2^CCCC1G0"),
    ],
)
def test_a_forward_jump_stays_in_one_record(project, options, cigar, distance, md):
    (record,) = project(DELETION, **options)
    assert (record.cigar_text, record.tags["NM"], record.tags["MD"]) == (cigar, distance, md)


@pytest.mark.parametrize(
    ("path", "seq", "supplementary"),
    [
        ("1:0:4:+,2:0:2:+", "AAAAGA", (2048, "b", 1, "4H2M")),
        ("1:0:4:+,1:4:2:-", "AAAAGG", (2064, "a", 5, "2M4H")),
        ("1:0:4:+,1:2:2:+", "AAAAAA", (2048, "a", 3, "4H2M")),
        ("1:0:4:+,1:8:2:+", "AAAAGG", (2048, "a", 9, "4H2M")),
    ],
    ids=["contig", "strand", "backward", "far"],
)
def test_any_other_jump_starts_a_supplementary_record(project, path, seq, supplementary):
    records = project(f"r * 0 {path} 9 6= * {seq} *", max_gap=3)
    assert places(records) == [(0, "a", 1, "4M2S"), supplementary]


def test_the_longest_piece_is_primary_and_each_names_the_other(project):
    records = project("r * 0 1:0:2:+,2:0:4:- 9 5=1X * AAAATG *")
    primary, other = sorted(records, key=lambda record: record.flags)
    assert places([primary]) == [(16, "b", 1, "4M2S")]
    assert primary.tags["SA"].replace("H", "S") == "a,1,+,2M4S,9,0;"
    assert other.tags["SA"] == "b,1,-,4M2S,9,1;"


@pytest.mark.parametrize(("tag", "sam"), [("*", 255), ("29.6", 30), ("0.4", 0), ("999", 254)])
def test_mapq_is_rounded_and_capped(project, tag, sam):
    assert project(f"r * 0 1:0:2:- {tag} 2= * TT *")[0].mapq == sam


def test_a_pair_is_proper_only_on_one_contig(project):
    first = "r 0 67 1:0:2:+ 9 2= * AA *"
    assert [each.flags for each in project(first, "r 1 147 1:8:2:+ 9 2= * GG *")] == [99, 147]
    assert [each.flags for each in project(first, "r 1 147 2:0:2:+ 9 2= * GA *")] == [97, 145]


def test_three_reads_get_their_index_and_count(project):
    records = project(*(f"r {n} 1 1:{4 * n}:2:+ 9 2= * {'ACG'[n] * 2} *" for n in range(3)))
    assert [(each.flags, each.tags["FI"], each.tags["TC"], each.next_pos) for each in records] == [
        (65, "1", "3", 5),
        (193, "2", "3", 9),
        (129, "3", "3", 1),
    ]


def test_a_missing_mate_is_placed_by_next(project):
    (record,) = project("r 0 65 1:0:2:+ 9 2= 2:4 AA *")
    assert (record.flags, record.next_contig, record.next_pos) == (65, "b", 5)


def test_optional_columns_are_kept_and_linear_ones_recomputed(project):
    (record,) = project(f"{DELETION} ZQ:Z:kept NM:i:99")
    assert (record.tags["ZQ"], record.tags["NM"]) == ("kept", "5")


@pytest.mark.parametrize(("groups", "expected"), [("", None), ("x", "x"), ("xy", None)])
def test_only_a_single_read_group_is_given_to_every_record(project, groups, expected):
    (record,) = project(*(f"@RG ID:{group}" for group in groups), DELETION)
    assert record.tags.get("RG") == expected


def test_tag_made_from_sam_converts_back_without_a_graph(tmp_path):
    tagfmt.convert(FIXTURES / "reads.sam", tmp_path / "out.tag")
    tagfmt.convert(tmp_path / "out.tag", tmp_path / "back.bam")
    assert places(sam_records(tmp_path / "back.bam")) == places(sam_records(FIXTURES / "reads.sam"))


@given(rng=st.randoms(use_true_random=True), name=st.sampled_from(["out.sam", "out.bam"]))
def test_no_base_moves_and_nothing_is_lost(masked_ref, scratch, rng, name):
    records = generate.fragments(rng, masked_ref.graph, 6)
    spelled = [generate.respelled(rng, record, masked_ref.graph) for record in records]
    tag, linear, back = scratch / "in.tag", scratch / name, scratch / "back.tag"
    options = {"eqx": rng.random() < 0.5, "max_gap": rng.choice([2, 100_000])}
    tagfmt.convert(write_lines(tag, spelled), linear, graph=masked_ref.path, **options)
    projected = sam_records(linear)
    assert_same_maps(oracle.sam_maps(projected, masked_ref.contigs), oracle.tag_maps(records))
    assert oracle.sam_mate_breaches(projected) == []
    tagfmt.convert(linear, back, graph=masked_ref.path)
    assert_same_records(record_lines(back), records)


def test_calmd_agrees_on_masked_and_ambiguous_bases(masked_ref, tmp_path):
    records = generate.fragments(random.Random(4), masked_ref.graph, 300)
    tag, bam = write_lines(tmp_path / "in.tag", records), tmp_path / "out.bam"
    tagfmt.convert(tag, bam, graph=masked_ref.path, sort="position")
    assert_calmd_changes_nothing(bam, masked_ref)


def test_picard_accepts_the_projection_of_the_messy_fixture(ref, tmp_path):
    lines = [tabs("@RG ID:run PL:ILLUMINA SM:sample"), *record_lines(FIXTURES / "messy.tag")]
    tag, bam = write_lines(tmp_path / "in.tag", lines), tmp_path / "out.bam"
    tagfmt.convert(tag, bam, graph=ref.path, sort="position")
    assert_picard_accepts(bam, ref)
