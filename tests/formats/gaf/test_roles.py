"""Which read each line of GAF is of, and which line is its primary."""

from itertools import permutations

import pytest

import tagfmt
from tests import oracle
from tests.files import record_lines, tabs
from tests.formats.gaf.support import (
    GRAPH,
    as_read,
    bases_of,
    convert,
    cs_of,
    unaligned_line,
    vg_line,
)
from tests.oracle import flags

FIRST, SECOND = bases_of(">1", 10, 30), bases_of("<4", 5, 30)
NEXT, PREVIOUS = "fn:Z:p", "fp:Z:p"


def placed(read, step, start, mapq, fields, name="p"):
    return vg_line(name, step, start, mapq=mapq, fields=fields, cs=cs_of(read, step, start))


def primary_sequences(found):
    return [record.path[0][0] if record.path else None for record in found.primaries]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("chosen", "other"),
    [
        ((0, "tp:A:P AS:i:1"), (60, "tp:A:S AS:i:90")),
        ((40, "AS:i:10"), (0, "AS:i:90")),
        ((0, "AS:i:90"), (0, "AS:i:10")),
        ((0, "AS:f:9.5"), (0, "AS:f:9.25")),
    ],
    ids=["tp", "MAPQ", "AS", "fraction"],
)
def test_the_aligners_choice_is_primary_though_another_has_more_matches(
    tmp_path, chosen, other, order
):
    lines = [placed(FIRST, "<8", 0, *chosen), placed(FIRST, ">1", 10, *other)]
    found = convert(tmp_path, lines[::order])
    assert primary_sequences(found) == [8]
    assert found.reads == [FIRST, FIRST]


def test_of_two_equals_from_vg_the_first_is_primary(tmp_path):
    lines = [placed(FIRST, step, 10, 0, "AS:i:9") for step in ("<8", ">1")]
    assert primary_sequences(convert(tmp_path, lines)) == [8]
    assert primary_sequences(convert(tmp_path, lines[::-1])) == [1]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("mapq", [0, 25])
@pytest.mark.parametrize("with_reads", [False, True])
def test_a_pairs_primaries_come_from_one_pair_of_lines(tmp_path, order, mapq, with_reads):
    best = [
        placed(FIRST, ">8", 0, mapq, f"AS:i:30 {NEXT} pd:b:1"),
        placed(SECOND, "<4", 5, 0, f"AS:i:40 {PREVIOUS} pd:b:1"),
    ]
    worse = [
        placed(FIRST, ">1", 10, 0, f"AS:i:40 {NEXT} pd:b:0"),
        placed(SECOND, "<6", 5, 0, f"AS:i:20 {PREVIOUS} pd:b:0"),
    ]
    first, second = [best, worse][::order]
    reads = [("p", FIRST), ("p", SECOND)] if with_reads else ()
    found = convert(tmp_path, first + second, reads=reads)
    assert primary_sequences(found) == [8, 4]
    assert all(record.has(flags.PROPER) for record in found.primaries)
    assert oracle.breaches(found.records, GRAPH) == []


def test_sorting_a_pairs_lines_does_not_change_its_primaries(tmp_path):
    lines = [
        placed(FIRST, ">8", 0, 9, f"AS:i:30 {NEXT}"),
        placed(SECOND, "<6", 5, 9, f"AS:i:20 {PREVIOUS}"),
        placed(FIRST, ">1", 10, 0, f"AS:i:40 {NEXT}"),
    ]
    for shuffled in permutations(lines):
        assert sorted(primary_sequences(convert(tmp_path, shuffled))) == [6, 8]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("fields", ["", f"cs:Z:+{FIRST}"])
def test_an_unaligned_line_beside_a_mapped_one_goes(tmp_path, order, fields):
    lines = [unaligned_line("p", fields=fields), vg_line("p", ">1", 10, mapq=0)]
    found = convert(tmp_path, lines[::order])
    assert (primary_sequences(found), len(found.records)) == ([1], 1)
    assert found.summary.counts == {"needless_unaligned": 1}


def test_the_unaligned_mate_of_a_secondary_pair_goes(tmp_path):
    lines = [
        placed(FIRST, ">1", 10, 60, NEXT),
        placed(SECOND, "<4", 5, 60, PREVIOUS),
        unaligned_line("p", fields=NEXT),
        placed(SECOND, "<6", 5, 0, PREVIOUS),
    ]
    found = convert(tmp_path, lines)
    assert (primary_sequences(found), len(found.records)) == ([1, 4], 3)


def test_a_read_that_the_best_pair_leaves_unaligned_stays_so(tmp_path):
    lines = [
        placed(FIRST, ">1", 10, 60, f"{NEXT} pd:b:1"),
        unaligned_line("p", fields=PREVIOUS),
        placed(FIRST, ">1", 10, 0, NEXT),
        placed(SECOND, "<4", 5, 0, PREVIOUS),
    ]
    found = convert(tmp_path, lines, rejects=tmp_path / "rejects.gaf")
    assert primary_sequences(found) == [1, None]
    assert found.reads == [FIRST, SECOND, FIRST]
    assert not any(record.has(flags.PROPER) for record in found.records)
    assert found.summary.counts == {"secondary_of_unmapped": 1, "improper_pair": 1}
    assert record_lines(tmp_path / "rejects.gaf") == [tabs(lines[3])]


@pytest.mark.parametrize("order", [1, -1])
def test_of_a_split_reads_pieces_the_best_scoring_leads(tmp_path, order):
    lines = [
        "r 50 0 30 + >1 200 10 40 30 30 3 tp:A:P AS:i:60 cg:Z:30=",
        "r 50 30 50 + <4 199 5 25 20 20 60 tp:A:P AS:i:40 cg:Z:20=",
        "r 50 5 15 + >1 200 15 25 10 10 60 tp:A:P AS:i:20 cg:Z:10=",
    ]
    found = convert(tmp_path, lines[::order])
    [primary] = found.primaries
    assert (as_read(primary), primary.mapq) == (("1:10:30:+,4:174:20:-", "50="), "3")
    assert len(found.records) == 2


@pytest.mark.parametrize("second", [SECOND, SECOND[:25], FIRST[:29] + "N"])
def test_two_different_reads_of_one_name_are_a_pair(tmp_path, second):
    other = vg_line("p", "<4", 5, len(second), cs=cs_of(second, "<4", 5))
    found = convert(tmp_path, [vg_line("p", ">1", 10), other])
    assert found.reads == [FIRST, second]
    assert [record.read for record in found.primaries] == [("p", 0), ("p", 1)]
    assert found.summary.counts == {"same_name_pair": 1, "unjudged_pair": 1}


def test_secondaries_find_their_own_read_of_the_two(tmp_path):
    lines = [
        placed(FIRST, ">1", 10, 60, ""),
        placed(SECOND, "<4", 5, 60, ""),
        placed(FIRST, ">8", 0, 0, ""),
    ]
    found = convert(tmp_path, lines)
    assert [(r.read[1], r.has(flags.SECONDARY)) for r in found.records] == [
        *((0, False), (1, False), (0, True))
    ]


def test_three_different_reads_of_one_name_are_refused(tmp_path):
    with pytest.raises(tagfmt.DataError, match=r"line 3.*more than two different reads"):
        convert(tmp_path, [vg_line("p", ">1", start) for start in (10, 50, 90)])


def test_two_pairs_of_one_name_are_refused(tmp_path):
    lines = [vg_line("p/1", ">1", 10), vg_line("p/2", "<4", 5), vg_line("p/1", ">1", 50)]
    with pytest.raises(tagfmt.DataError, match=r"line 3.*another read than the one at 1"):
        convert(tmp_path, lines)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("edits", ["cs:Z::30", "cg:Z:30M"])
def test_lines_without_numbers_go_to_the_given_read_that_they_fit(tmp_path, order, edits):
    lines = [vg_line("p", *place).replace("cs:Z::30", edits) for place in ((">1", 10), ("<4", 5))]
    reads = [("p", FIRST), ("p", SECOND)]
    for given, expected in ((lines[::order], [1, 4]), (lines[1:], [None, 4])):
        assert primary_sequences(convert(tmp_path, given, reads=reads, sort="read")) == expected


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("names", [("x_1", "x_2"), ("a/1", "b/2"), ("a/2", "b/1")])
def test_links_make_a_pair_of_any_two_names(tmp_path, names, order):
    lines = [
        vg_line(names[0], ">1", 10, fields=f"fn:Z:{names[1]}"),
        vg_line(names[1], "<4", 5, fields=f"fp:Z:{names[0]}"),
    ]
    found = convert(tmp_path, lines[::order], keep_tags=True)
    assert {r.read[1]: (r.path[0][0], r.fields) for r in found.records} == {0: (1, ()), 1: (4, ())}
    assert len({record.name for record in found.records}) == 1


def test_the_suffix_that_minimap2_adds_again_is_one_suffix(tmp_path):
    lines = [
        vg_line("p/1/1", ">1", 10, fields="rl:i:0"),
        vg_line("p/2/2", "<4", 5, fields="rl:i:0"),
    ]
    found = convert(tmp_path, lines, reads=[("p/1", FIRST), ("p/2", SECOND)])
    assert [record.read for record in found.records] == [("p", 0), ("p", 1)]


@pytest.mark.parametrize("role", ["", "tp:A:P"])
def test_dorados_fn_is_a_file_name_and_no_mate(tmp_path, role):
    line = vg_line("r", ">1", 10, fields=f"{role} fn:Z:run_7.pod5")
    [record] = convert(tmp_path, [line], "sam", keep_tags=True).records
    assert record.flags == 0
    assert record_lines(tmp_path / "out.sam")[0].endswith("\tfn:Z:run_7.pod5")
    assert convert(tmp_path, [line]).summary.fields_left_out == {"fn"}


def test_elsewhere_only_the_last_suffix_is_one(tmp_path):
    lines = [vg_line("a/1/1", ">1", 10), vg_line("a/1/2", "<4", 5)]
    found = convert(tmp_path, lines, reads=[("a/1/1", FIRST), ("a/1/2", SECOND)])
    assert [record.read for record in found.records] == [("a/1", 0), ("a/1", 1)]


@pytest.mark.parametrize("reads", [(), [("p/2", SECOND), ("p/1", FIRST)]])
def test_suffixes_stand_though_the_aligner_had_the_second_read_first(tmp_path, reads):
    lines = [
        vg_line("p/2", "<4", 5, fields="fn:Z:p/1"),
        vg_line("p/1", ">1", 10, fields="fp:Z:p/2"),
    ]
    found = convert(tmp_path, lines, reads=reads, sort="read")
    assert found.reads == [FIRST, SECOND]


@pytest.mark.parametrize(
    "lines",
    [
        [unaligned_line("p"), unaligned_line("p")],
        [vg_line("p", ">1", 10), "p 30 0 0 * * 0 0 0 0 0 0"],
        ["p 30 0 0 * * 0 0 0 0 0 0", vg_line("p", ">1", 10)],
        [vg_line("p", ">1", 10, fields=f"bq:Z:{letter * 30}") for letter in "AB"],
    ],
    ids=["both unaligned", "minimap2's second", "minimap2's first", "other qualities"],
)
def test_lines_that_cannot_be_of_one_read_are_a_pair(tmp_path, lines):
    assert [record.read for record in convert(tmp_path, lines).records] == [("p", 0), ("p", 1)]
