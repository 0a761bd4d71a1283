"""Mates: their names, whether they are a proper pair, and --unpaired."""

import logging

import pytest

import tagfmt
from tests.files import Reference, record_lines, sam_records, tabs, tag_records, write_lines
from tests.formats.gaf.support import GRAPH, bases_of, convert, vg_line
from tests.graph.support import PANGENOME
from tests.oracle import flags
from tests.oracle.gam import from_gaf, group


def pair(first=(">1", 10), second=("<4", 10), names=("x/1", "x/2"), fields=""):
    return [
        vg_line(names[0], *first, fields=f"fn:Z:{names[1]} {fields}"),
        vg_line(names[1], *second, fields=f"fp:Z:{names[0]} {fields}"),
    ]


@pytest.fixture(params=["gaf", "gam"])
def write(request, tmp_path):
    def written(lines):
        path, lines = tmp_path / f"in.{request.param}", list(map(tabs, lines))
        if request.param == "gaf":
            return write_lines(path, lines)
        path.write_bytes(group([from_gaf(line, GRAPH) for line in lines]))
        return path

    return written


def to_sam(path, graph=PANGENOME, **options):
    output = path.with_name("projected.sam")
    to_sam.summary = tagfmt.convert(path, output, graph=graph, **options)
    return sam_records(output)


def names_and_flags(records):
    return [(record.name, record.flags) for record in records]


@pytest.mark.parametrize(
    ("lines", "options", "expected"),
    [
        (pair(), {}, [99, 147]),
        (pair(("<4", 10), (">1", 10)), {}, [83, 163]),
        (pair(fields="pd:b:0"), {}, [97, 145]),
        (pair(), {"max_fragment": 100}, [97, 145]),
        (pair(("<1", 10), (">4", 10)), {}, [81, 161]),
        (pair(second=(">4", 10)), {}, [65, 129]),
        (pair(second=("<20", 10)), {}, [97, 145]),
    ],
)
def test_a_pair_without_a_verdict_gets_ours_and_needs_no_gp(write, lines, options, expected):
    records = to_sam(write(lines), **options)
    assert [record.flags for record in records] == expected
    assert not any("gp" in record.tags for record in records)


def test_a_pair_with_a_mate_off_the_contigs_is_not_proper(write):
    assert [record.flags for record in to_sam(write(pair(second=("<15", 10))))] == [73, 133]


def test_our_verdict_is_given_without_joins_too(tmp_path):
    fasta = Reference.write(tmp_path / "ref.fa", {"c": GRAPH[1]}).path
    lines = [
        f"x/{number} 30 0 30 {strand} c 200 {start} {start + 30} 30 30 60 cs:Z::30"
        for number, strand, start in ((1, "+", 10), (2, "-", 150))
    ]
    assert [each.flags for each in convert(tmp_path, lines, "sam", fasta).records] == [99, 147]


def test_our_verdict_comes_back_on_both_mates(write, tmp_path):
    over_snp = "x/1 30 0 30 + >1>3>4 400 190 220 30 30 60 cs:Z::30 fn:Z:x/2"
    assert ["gp" in each.tags for each in to_sam(write([over_snp, pair()[1]]))] == [True, False]
    tagfmt.convert(tmp_path / "projected.sam", tmp_path / "back.tag", graph=PANGENOME)
    assert all(each.has(flags.PROPER) for each in tag_records(tmp_path / "back.tag"))


def test_tag_claims_no_verdict_even_where_a_selection_projects(write, tmp_path):
    output = tmp_path / "out.tag"
    summary = tagfmt.view(write(pair()), output=output, graph=PANGENOME, expression="pos > 0")
    assert [each.has(flags.PROPER) for each in tag_records(output)] == [False, False]
    assert summary.counts["unjudged_pair"] == 1


@pytest.mark.parametrize(("fields", "expected"), [("", [99, 147]), ("pd:b:0", [97, 145])])
def test_our_gaf_keeps_a_verdict_apart_from_none(write, tmp_path, fields, expected):
    tagfmt.convert(write(pair(fields=fields)), tmp_path / "own.gaf", graph=PANGENOME)
    assert [record.flags for record in to_sam(tmp_path / "own.gaf")] == expected


def test_unpaired_is_suggested_only_where_no_read_has_its_mate(write):
    single = [vg_line("a/1", ">1", 10), vg_line("b/1", "<1", 10)]
    assert [record.flags for record in to_sam(write(single))] == [73, 89]
    assert "--unpaired" in to_sam.summary.notes()[0]
    to_sam(write(single + pair()))
    assert "--unpaired" not in "".join(to_sam.summary.notes())
    assert names_and_flags(to_sam(write(single), unpaired=True)) == [("a/1", 0), ("b/1", 16)]
    assert not to_sam.summary.counts


@pytest.mark.parametrize("names", [("x/1", "x/2"), ("x_1", "x_2"), ("left", "right")])
def test_unpaired_mates_keep_their_names(write, names):
    records = to_sam(write(pair(names=names, fields="pd:b:1")), unpaired=True)
    assert names_and_flags(records) == [(names[0], 0), (names[1], 16)]
    assert not to_sam.summary.counts


@pytest.mark.parametrize("kind", ["tag", "sam", "bam"])
def test_unpaired_mates_of_one_name_are_numbered(tmp_path, kind):
    convert(tmp_path, [*pair(fields="pd:b:1"), vg_line("lone", ">1", 5)], kind)
    records = to_sam(tmp_path / f"out.{kind}", unpaired=True)
    assert names_and_flags(records) == [("x/1", 0), ("x/2", 16), ("lone", 0)]
    assert {(each.next_contig, each.tlen, "MC" in each.tags) for each in records} == {("*", 0, 0)}


def test_unpaired_overrides_what_gr_remembers_of_an_absent_mate(tmp_path):
    line = f"x 99 chr1 11 60 30M = 301 320 {bases_of('>1', 10, 30)} * MC:Z:30M MQ:i:7"
    sam = write_lines(tmp_path / "in.sam", map(tabs, ["@SQ SN:chr1 LN:2000", line]))
    tagfmt.convert(sam, tmp_path / "kept.tag", graph=PANGENOME, keep_tags=True)
    assert "gr:Z:" in record_lines(tmp_path / "kept.tag")[0]
    (record,) = to_sam(tmp_path / "kept.tag", unpaired=True)
    assert (record.flags, record.next_contig, record.tlen) == (0, "*", 0)
    assert not {"MC", "MQ"} & set(record.tags)


def test_unpaired_reads_are_sampled_once(tmp_path):
    lines = [line for n in range(200) for line in pair(names=(f"r{n}/1", f"r{n}/2"))]
    gaf, output = write_lines(tmp_path / "in.gaf", map(tabs, lines)), tmp_path / "out.sam"
    tagfmt.view(gaf, output=output, graph=PANGENOME, unpaired=True, subsample=0.5)
    assert 160 < len(record_lines(output)) < 240


@pytest.mark.parametrize(
    ("names", "expected", "renamed"),
    [
        (("x_1", "x_2"), [("x", 99), ("x", 147)], 0),
        (("x_2", "x_1"), [("x", 163), ("x", 83)], 0),
        (("x_1/1", "x_1/2"), [("x_1", 99), ("x_1", 147)], 0),
        (("x", "x"), [("x", 99), ("x", 147)], 0),
        (("x_1", "y_2"), [("x_1", 99), ("x_1", 147)], 1),
        (("r1", "r12"), [("r1", 99), ("r1", 147)], 1),
    ],
)
def test_linked_mates_share_a_name_and_a_lost_one_is_counted(write, names, expected, renamed):
    assert names_and_flags(to_sam(write(pair(names=names)))) == expected
    assert to_sam.summary.counts["renamed_mate"] == renamed


def test_numbered_reads_without_links_are_no_pair(write):
    lines = [vg_line("x_1", ">1", 10), vg_line("x_2", "<4", 10)]
    assert names_and_flags(to_sam(write(lines))) == [("x_1", 0), ("x_2", 16)]


@pytest.mark.parametrize(("name", "correct"), [("x", 2), ("other", 0)])
def test_compare_matches_vg_sims_names_and_warns_of_others(write, tmp_path, caplog, name, correct):
    (tmp_path / "aligner").mkdir()
    convert(tmp_path / "aligner", pair(names=(f"{name}/1", f"{name}/2")), "sam")
    truth = write(pair(names=("x_1", "x_2")))
    with caplog.at_level(logging.INFO, "tagfmt"):
        result = tagfmt.compare(truth, tmp_path / "aligner" / "out.sam", graph=PANGENOME)
    assert result.aligners[0].correct == correct
    assert ("has only 0 of the 2 reads" in caplog.text) == (correct == 0)


@pytest.mark.parametrize("mark", ["tp:A:S", "tp:A:S fn:Z:x/2"])
@pytest.mark.parametrize(("step", "cigar"), [(">1", "5H30M15H"), ("<1", "15H30M5H")])
def test_a_secondary_without_its_primary_is_hard_clipped(tmp_path, step, cigar, mark):
    line = f"x 50 5 35 + {step} 200 10 40 30 30 0 cs:Z::30 {mark}"
    found = convert(tmp_path, [line], "sam")
    assert [(each.cigar_text, each.has(flags.SECONDARY)) for each in found.records] == [(cigar, 1)]
    assert found.summary.counts["missing_primary"] == 1
    with pytest.raises(tagfmt.DataError, match="--reads"):
        convert(tmp_path, [line.replace("tp:A:S", "tp:A:P")])
