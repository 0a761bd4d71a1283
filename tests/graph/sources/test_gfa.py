"""Loading GFA and rGFA."""

import gzip
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tagfmt
from tests.files import all_lines, write_lines
from tests.graph.support import (
    PANGENOME,
    RGFA,
    contig_bases,
    default_contigs,
    joins_of,
    random_pangenome,
    read_gfa,
    write_gfa,
)
from tests.tools import run

SMALL = ["S 1 ACGTA", "S 2 GGC", "L 1 + 2 + 0M"]


def assert_loads_as(path, gfa):
    graph = tagfmt.SideGraph.load(path)
    assert len(graph) == len(gfa.graph)
    assert {name: graph.sequence(name) for name in gfa.graph} == gfa.graph
    assert graph.contigs == gfa.lengths
    assert joins_of(graph) == sorted(gfa.joins)


@pytest.mark.parametrize("path", [PANGENOME, RGFA], ids=["gfa", "rgfa"])
def test_the_fixtures_load_as_the_oracle_reads_them(path):
    assert_loads_as(path, read_gfa(path))


@pytest.mark.parametrize(
    "name", ["hprc/graph.gfa.gz", "mt/graph.gfa", "graphaligner/graph.gfa", "vg/cactus-BRCA2.gfa"]
)
def test_real_graphs_load_as_the_oracle_reads_them(real_data, name):
    assert_loads_as(real_data / name, read_gfa(real_data / name))


@settings(max_examples=25)
@given(seed=st.integers(0, 2**32))
def test_random_graphs_load_and_spell_their_contigs(scratch, seed):
    path = write_lines(scratch / "random.gfa", random_pangenome(random.Random(seed)))
    gfa = read_gfa(path)
    assert_loads_as(path, gfa)
    found = contig_bases(path, scratch, contigs=["REF", "A", "B"])
    assert found == {name: gfa.spelling(name) for name in gfa.pieces}


@pytest.mark.parametrize(
    "respell",
    [
        gzip.compress,
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.rstrip(),
        lambda data: b"# a comment\n\n" + data,
        lambda data: b"\n".join(data.splitlines()[::-1]),
        lambda data: data.replace(b"\t0M", b"\t*"),
        lambda data: data + b"L\t2\t-\t1\t-\t0M\n",
    ],
    ids=["gzip", "crlf", "unfinished", "comment", "reversed", "no overlap", "mirrored link"],
)
def test_the_spelling_of_a_file_does_not_change_the_graph(tmp_path, respell):
    path = tmp_path / "no-extension"
    path.write_bytes(respell(PANGENOME.read_bytes()))
    assert_loads_as(path, read_gfa(PANGENOME))
    assert tagfmt.graph_info(path).digest == tagfmt.graph_info(PANGENOME).digest
    assert sorted(default_contigs(path)) == ["REF#0#chr1", "REF#0#chr2"]


@pytest.mark.parametrize(
    ("names", "ids"),
    [
        (["70", "5"], [70, 5]),
        (["0", str(2**63 - 1)], [0, 2**63 - 1]),
        (["70", "x"], [1, 2]),
        (["s9", "s3"], [1, 2]),
    ],
)
def test_names_are_ids_only_if_all_are_integers(tmp_path, names, ids):
    graph = tagfmt.SideGraph.load(write_gfa(tmp_path, f"S {names[0]} acgt", f"S {names[1]} GG"))
    assert [graph.sequence(each) for each in ids] == ["ACGT", "GG"]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["P chr1 1+,2- *"], "ACGTAGCC"),
        (["P chr1 1+,2+ 0M"], "ACGTAGGC"),
        (["P chr1[3-11] 1+,2+ *"], "NNNACGTAGGC"),
        (["P chr1:3-11 1+,2+ *"], "NNNACGTAGGC"),
        (["P chr1:4-11 1+,2+ *"], "NNNACGTAGGC"),
        (["P chr1[7-10] 2+ *", "P chr1[0-5] 1+ *"], "ACGTANNGGC"),
        (["P HG1#2#chr1[2-5] 2+ *"], "NNGGC"),
        (["W HG1 2 chr1 2 10 <2<1"], "NNGCCTACGT"),
        (["W HG1 2 chr1 * * >1>2"], "ACGTAGGC"),
        (["W HG1 2 chr1 5 8 >2", "W HG1 2 chr1 0 5 >1"], "ACGTAGGC"),
    ],
)
def test_paths_and_walks_are_contigs_at_their_own_offsets(tmp_path, lines, expected):
    assert contig_bases(write_gfa(tmp_path, *SMALL, *lines), tmp_path) == {"chr1": expected}


def test_a_stable_sequence_has_n_between_its_segments(tmp_path):
    found = contig_bases(RGFA, tmp_path, contigs="sampleB")
    assert found == {"sampleB": read_gfa(RGFA).spelling("sampleB")}


def test_the_default_contigs_are_rank_0_else_the_reference_samples_else_all(tmp_path):
    assert default_contigs(RGFA) == ["chrA"]
    assert default_contigs(PANGENOME) == ["REF#0#chr1", "REF#0#chr2"]
    assert default_contigs(write_gfa(tmp_path, *SMALL, "P a 1+ *", "P b 2+ *")) == ["a", "b"]


BAD_LINES = {
    "link to a missing segment": "L 1 + 9 + 0M",
    "link from a missing segment": "L x + 1 + 0M",
    "path through a missing segment": "P p 1+,9+ *",
    "walk through a missing segment": "W s 0 c 0 8 >1>9",
    "duplicate ID": "S 2 TTT",
    "overlap": "L 2 + 1 + 1M1I",
    "no bases or length": "S 3 *",
    "walk too short": "W s 0 c 0 9 >1>2",
    "walk too long": "W s 0 c 0 7 >1>2",
    "sub-range too long": "P p[0-20] 1+,2+ *",
    "sub-range that fits neither way": "P p:10-30 1+,2+ *",
    "overlapping pieces": "W s 0 whole 7 10 >2",
    "bad strand": "L 1 + 2 ? 0M",
    "short link": "L 1 + 2",
    "short segment": "S 3",
    "bad walk": "W s 0 c 0 8 1>2",
    "bad offset": "W s 0 c zero 8 >1>2",
}


@pytest.mark.parametrize("line", BAD_LINES.values(), ids=BAD_LINES)
def test_a_bad_graph_is_refused_with_its_line(tmp_path, line):
    path = write_gfa(tmp_path, "H VN:Z:1.1", *SMALL, "W s 0 whole 0 8 >1>2", line, "S 4 A")
    with pytest.raises(tagfmt.DataError, match=r"graph\.gfa.*line 6\b"):
        tagfmt.graph_info(path)


def test_a_duplicate_name_is_refused_with_its_line(tmp_path):
    with pytest.raises(tagfmt.DataError, match=r"line 3\b.*left"):
        tagfmt.SideGraph.load(write_gfa(tmp_path, "S left AC", "S right GT", "S left A"))


def test_lines_are_counted_through_a_large_compressed_file(tmp_path):
    lines = [f"S\t{number}\t{'ACGT' * 25}\n" for number in range(1, 50_001)]
    path = tmp_path / "large.gfa.gz"
    path.write_bytes(gzip.compress("".join([*lines, "L\t1\t+\t0\t+\t0M\n"]).encode(), 1))
    with pytest.raises(tagfmt.DataError, match=r"line 50,?001\b"):
        tagfmt.SideGraph.load(path)


def test_the_command_line_names_an_overlap(tmp_path):
    lines = [*all_lines(PANGENOME), "L\t1\t+\t4\t+\t31M1D"]
    result = run("graph", "info", write_lines(tmp_path / "bad.gfa", lines))
    assert result.returncode == 1
    assert f"line {len(lines)}" in result.stderr
    assert "31M1D" in result.stderr
