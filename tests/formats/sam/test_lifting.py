"""SAM to TAG."""

import pytest

import tagfmt
from tests import oracle
from tests.checks import assert_same_maps
from tests.files import (
    FIXTURES,
    Reference,
    record_lines,
    sam_records,
    tabs,
    tag_records,
    write_lines,
)

SEQUENCES = {"a": "AAAACCCCGGGGTTTTACGT", "b": "GATTACAGATTACA"}


@pytest.fixture
def lift(tmp_path):
    """Convert SAM lines on `SEQUENCES`; return the TAG lines, with spaces, and the summary."""
    reference = Reference.write(tmp_path / "ref.fa", SEQUENCES)

    def convert(*lines, graph=reference.path, **options):
        sam = write_lines(tmp_path / "in.sam", [*reference.sam_header, *map(tabs, lines)])
        summary = tagfmt.convert(sam, tmp_path / "out.tag", graph=graph, **options)
        return [line.replace("\t", " ") for line in record_lines(tmp_path / "out.tag")], summary

    return convert


CASES = {
    "M is resolved": (
        ["r 0 a 3 9 4M * 0 0 ATCC 1234"],
        ["r * 16 1:2:4:- 9 2=1X1= * GGAT 4321"],
    ),
    "D and N are jumps, and P goes": (
        ["r 16 a 1 9 1M1P1I3D1M3N1M * 0 0 ATCG *"],
        ["r * 16 1:0:1:+,1:4:1:+,1:8:1:+ 9 1=1I2= * ATCG *"],
    ),
    "an equals sign in SEQ is the reference base": (
        ["r 0 a 3 9 4M * 0 0 =T== *"],
        ["r * 16 1:2:4:- 9 2=1X1= * GGAT *"],
    ),
    "MAPQ 255 is missing": (
        ["r 16 a 1 255 2M * 0 0 AA *"],
        ["r * 0 1:0:2:- * 2= * TT *"],
    ),
    "pieces join in read order, with the gap inserted": (
        ["r 2048 a 1 5 3M5H * 0 0 AAA 123", "r 0 b 1 40 4S4M * 0 0 AAACGATT 12345678"],
        ["r * 0 1:0:3:+,2:0:4:+ 40 3=1I4= * AAACGATT 12345678"],
    ),
    "the primary wins an overlap": (
        ["r 0 a 5 40 6M3S * 0 0 CCCCGGATT *", "r 2048 b 1 5 5H4M * 0 0 GATT *"],
        ["r * 0 1:4:6:+,2:1:3:+ 40 9= * CCCCGGATT *"],
    ),
    "a piece on the other strand": (
        ["r 0 a 1 40 4M3S * 0 0 AAAAATC *", "r 2064 b 1 5 3M4H * 0 0 GAT *"],
        ["r * 0 1:0:4:+,2:0:3:- 40 7= * AAAAATC *"],
    ),
    "a lone supplementary stands for its read": (
        ["r 2048 b 1 5 3M4H * 0 0 GAT *"],
        ["r * 16 2:0:3:- 5 4H3= * ATC *"],
    ),
    "a secondary borrows SEQ and QUAL": (
        ["r 0 a 1 9 4M * 0 0 AAAA 1234", "r 272 a 13 0 4M * 0 0 * *"],
        ["r * 16 1:0:4:- 9 4= * TTTT 4321", "r * 256 1:12:4:- 0 4= * AAAA 1234"],
    ),
    "a hard-clipped secondary borrows its part": (
        ["r 0 a 3 9 4M * 0 0 AACC 1234", "r 272 a 9 0 2M2H * 0 0 * *"],
        ["r * 16 1:2:4:- 9 4= * GGTT 4321", "r * 256 1:8:2:- 0 2H2= * CC 34"],
    ),
    "mate fields come from the mate, once it has turned": (
        ["r 67 a 1 9 2M b 9 0 AA *", "r 155 a 9 9 2M * 0 0 GG *"],
        ["r 0 83 1:0:2:- 9 2= 1:8 TT *", "r 1 163 1:8:2:- 9 2= 1:0 CC *"],
    ),
    "an unmapped read leaves its mate's position": (
        ["r 89 a 1 9 2M = 1 0 AA *", "r 181 a 1 0 * = 1 0 AC 12"],
        ["r 0 73 1:0:2:- 9 2= * TT *", "r 1 133 * * * 1:0 GT 21"],
    ),
    "FI numbers the reads": (
        [
            "r 65 a 1 9 2M * 0 0 AA * FI:i:1 TC:i:3",
            "r 209 a 5 9 2M * 0 0 CC * FI:i:2 TC:i:3",
            "r 145 a 9 9 2M * 0 0 GG * FI:i:3 TC:i:3",
        ],
        [
            "r 0 81 1:0:2:- 9 2= 1:4 TT *",
            "r 1 193 1:4:2:- 9 2= 1:8 GG *",
            "r 2 161 1:8:2:- 9 2= 1:0 CC *",
        ],
    ),
}


@pytest.mark.parametrize(("sam", "tag"), CASES.values(), ids=CASES)
def test_worked_example_in_either_order(lift, sam, tag):
    assert sorted(lift(*sam)[0]) == sorted(lift(*reversed(sam))[0]) == sorted(tag)


def test_md_does_as_well_as_the_graph(ref, tmp_path):
    sam = FIXTURES / "reads.sam"
    tagfmt.convert(sam, tmp_path / "md.tag")
    tagfmt.convert(sam, tmp_path / "graph.tag", graph=ref.path)
    records = tag_records(tmp_path / "md.tag")
    assert records == tag_records(tmp_path / "graph.tag")
    assert oracle.breaches(records, ref.graph) == []
    assert_same_maps(oracle.tag_maps(records), oracle.sam_maps(sam_records(sam), ref.contigs))


def test_m_with_neither_md_nor_graph_says_to_pass_one(lift):
    with pytest.raises(tagfmt.DataError, match="-g"):
        lift("r 0 a 3 9 4M * 0 0 ATCC *", graph=None)


def test_optional_fields_are_left_out_and_named(lift):
    lines, summary = lift("r 16 a 1 9 2M * 0 0 AA * AS:i:2 ZQ:Z:x")
    assert lines == ["r * 0 1:0:2:- 9 2= * TT *"]
    assert any("AS" in note and "ZQ" in note for note in summary.notes())


@pytest.mark.parametrize(("mate", "expected"), [("b 5", "2:4"), ("b 15", "*"), ("* 0", "*")])
def test_a_missing_mate_is_counted_and_its_position_believed(lift, mate, expected):
    lines, summary = lift(f"r 113 a 1 9 2M {mate} 0 AA *")
    assert lines == [f"r 0 97 1:0:2:- 9 2= {expected} TT *"]
    assert summary.counts["missing_mate"] == 1


def test_a_secondary_with_seq_outlives_its_primary(lift):
    lines, summary = lift("r 272 a 1 0 2M * 0 0 AA *")
    assert lines == ["r * 256 1:0:2:- 0 2= * TT *"]
    assert summary.notes()


def test_a_secondary_with_no_seq_to_borrow_is_rejected(lift, tmp_path):
    orphan = "r 256 a 1 0 2M * 0 0 * *"
    lines, summary = lift(orphan, rejects=tmp_path / "rejects")
    assert lines == []
    assert summary.counts["orphan_secondary"] == 1
    assert record_lines(tmp_path / "rejects") == [tabs(orphan)]


BAD = {
    "past the end": "bad 0 b 13 9 4M * 0 0 CAAA *",
    "unknown contig": "bad 0 z 1 9 2M * 0 0 AA *",
    "cigar and seq": "bad 0 a 1 9 3M * 0 0 AA *",
    "seq and qual": "bad 0 a 1 9 2M * 0 0 AA III",
    "too few columns": "bad 0 a 1 9 2M * 0 0 AA",
}


@pytest.mark.parametrize("line", BAD.values(), ids=BAD)
def test_a_bad_record_stops_the_run_or_is_skipped(lift, tmp_path, line):
    good = "good 4 * 0 0 * * 0 0 AC *"
    with pytest.raises(tagfmt.DataError, match=r"\bbad\b"):
        lift(good, line)
    lines, summary = lift(good, line, skip_invalid=True, rejects=tmp_path / "rejects")
    assert lines == ["good * 4 * * * * AC *"]
    assert summary.counts["skipped"] == 1
    assert record_lines(tmp_path / "rejects") == [tabs(line)]
