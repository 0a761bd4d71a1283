"""Contigs as real graphs name them, leave them out and get them wrong."""

import logging

import pytest

import tagfmt
from tests.files import header_lines, record_lines, tabs, tag_records, write_lines
from tests.graph.support import contig_bases, write_gfa
from tests.tools import run

ONE, TWO = "GATTACAGGC", "CCATGTTAAG"
SEGMENTS = (f"S 1 {ONE}", f"S 2 {TWO}", "L 1 + 2 + 0M")


def projected(directory, graph, path=">1", **options):
    gaf = write_lines(directory / "in.gaf", [tabs(f"r 8 0 8 + {path} 10 2 10 8 8 60 cs:Z::8")])
    tagfmt.convert(gaf, directory / "out.sam", graph=graph, **options)
    return record_lines(directory / "out.sam")[0].split("\t")[2:4]


@pytest.mark.parametrize(
    "faulty",
    [
        ("W H 1 x 0 10 >1", "W H 1 x 5 15 >2"),
        ("W H 1 x 0 99 >1",),
        ("W H 1 x 0 10 >7",),
        ("P H#1#x 1+;2+ *",),
    ],
)
def test_a_faulty_contig_is_an_error_only_when_chosen(tmp_path, faulty):
    graph = write_gfa(tmp_path, *SEGMENTS, "W REF 0 c 0 20 >1>2", *faulty)
    assert projected(tmp_path, graph, contigs="REF") == ["c", "3"]
    with pytest.raises(tagfmt.DataError, match=r"graph\.gfa, line [56]"):
        projected(tmp_path, graph, contigs="H")


def test_a_fourth_part_is_a_phase_block(tmp_path):
    graph = write_gfa(tmp_path, *SEGMENTS, "P A#1#chr1#0 1+ *", "P A#1#chr1#15 2+ *")
    assert contig_bases(graph, tmp_path) == {"chr1": f"{ONE}NNNNN{TWO}"}


def test_a_stable_name_may_have_a_start(tmp_path):
    graph = write_gfa(tmp_path, f"S s1 {ONE} SN:Z:REF#0#chr6[1000] SO:i:0 SR:i:0")
    assert projected(tmp_path, graph, ">s1") == ["chr6", "1003"]


@pytest.mark.parametrize(
    ("line", "words"),
    [("P p 1+;2+ 5J", "jump"), ("Z A 1 c 0 20 >q", "Z lines")],
)
def test_what_cannot_be_honoured_is_refused_by_name(tmp_path, line, words):
    with pytest.raises(tagfmt.DataError, match=f"line 4: .*{words}"):
        contig_bases(write_gfa(tmp_path, *SEGMENTS, line), tmp_path)


@pytest.mark.parametrize("form", ["gfa", "tgg"])
@pytest.mark.parametrize(
    "tags",
    [
        ("SN:Z:A#1#c SO:i:0 SR:i:0", "SN:Z:A#2#c SO:i:10 SR:i:1"),
        ("SN:Z:c:101-120 SO:i:0 SR:i:0", "SN:Z:c:101-120 SO:i:10 SR:i:0"),
        ("SN:Z:c SO:i:50 SR:i:0", "SN:Z:d SO:i:0 SR:i:1"),
    ],
)
def test_contigs_survive_a_round_trip(tmp_path, tags, form):
    graph = write_gfa(tmp_path, f"S a {ONE} {tags[0]}", f"S b {TWO} {tags[1]}", "L a + b + 0M")
    tagfmt.graph_convert(graph, again := tmp_path / f"again.{form}")
    assert tagfmt.graph_info(again).contigs == tagfmt.graph_info(graph).contigs
    assert contig_bases(again, tmp_path, contigs="*") == contig_bases(graph, tmp_path, contigs="*")


def test_segments_keep_their_names(tmp_path):
    graph = write_gfa(tmp_path, f"S edge_7 {ONE}", f"S edge_3 {TWO}")
    assert projected(tmp_path, graph, ">edge_3", contigs="sequences") == ["edge_3", "3"]
    assert [each["SN"] for each in header_lines(tmp_path / "out.sam", "@SQ")] == [
        "edge_7",
        "edge_3",
    ]
    tagfmt.convert(tmp_path / "in.gaf", tag := tmp_path / "out.tag", graph=graph)
    regions = ("edge_3", "edge_3:1-2", "edge_7")
    assert [
        tagfmt.view(tag, regions=[each], graph=graph, count=True).records for each in regions
    ] == [1, 0, 0]


@pytest.fixture
def whole_genome(tmp_path):
    lines = [
        "@SQ SN:c LN:40",
        "@SQ SN:decoy LN:40",
        f"p 99 c 1 60 10M decoy 1 0 {ONE} *",
        "p 355 decoy 9 0 10M * 0 0 * *",
        f"p 147 decoy 1 60 10M c 1 0 {TWO} *",
        f"beyond 0 c 25 60 10M * 0 0 {TWO} *",
    ]
    graph = write_gfa(tmp_path, *SEGMENTS, "W REF 0 c 0 20 >1>2")
    return write_lines(tmp_path / "in.sam", map(tabs, lines)), graph


def test_reads_where_the_graph_lacks_the_reference_are_unmapped(whole_genome, tmp_path, caplog):
    sam, graph = whole_genome
    summary = tagfmt.convert(sam, tmp_path / "out.tag", graph=graph)
    assert (summary.counts["off_graph"], summary.counts["off_graph_piece"]) == (2, 1)
    assert [each.flags & 0xE for each in tag_records(tmp_path / "out.tag")] == [8, 4, 4]
    with caplog.at_level(logging.INFO, "tagfmt"):
        figures = tagfmt.stats(sam, graph=graph)
    assert (figures.reads, figures.mapped) == (3, 1) and "taken as unmapped: 2" in caplog.text
    assert tagfmt.compare(sam, [sam], graph=graph).aligners[0].correct == 3


@pytest.mark.parametrize("command", ["stats", "compare"])
def test_reading_commands_can_skip(whole_genome, command):
    sam, graph = whole_genome
    sam.write_text(sam.read_text() + tabs("bad 0 c 1 60 9M * 0 0 AC *") + "\n")
    arguments = (command, *[sam] * (1 + (command == "compare")), "-g", graph)
    assert "--skip-invalid" in run(*arguments).stderr
    result = run(*arguments, "--skip-invalid")
    assert result.returncode == 0 and "invalid records skipped: 1" in result.stderr
