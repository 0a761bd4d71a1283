"""What --contigs chooses: patterns, what ^ leaves out, and lists in files."""

import gzip
import logging
import time

import pytest

import tagfmt
from tagfmt.graph.choice import choose_contigs
from tagfmt.graph.contigs import CourseReader
from tests.graph.naming import (
    REF,
    TWO_REFERENCES,
    chosen,
    load,
    projected,
    write_gaf,
    write_graph,
)
from tests.tools import run

CHROMOSOMES = ["chr1", "chr10", "chr1_random", "chrM"]


@pytest.fixture
def genome(tmp_path):
    paths = [(sample, 0, name, 0, (6,)) for sample in "RH" for name in CHROMOSOMES]
    return write_graph(tmp_path, [*paths, ("chrM", (6,)), ("a,b*", (5,))], references="R")


@pytest.mark.parametrize(
    ("patterns", "expected"),
    [
        ("R,^*_random", "R#0#chr1 R#0#chr10 R#0#chrM"),
        (["^chr1*", "H"], "H#0#chrM"),
        ("^chrM, ^R#0#chr10", "R#0#chr1 R#0#chr1_random"),
        ("chr1,^H", "R#0#chr1"),
        ("R#0#chr1[0-9]", "R#0#chr10"),
        ("chr[M]", "R#0#chrM chrM"),
        ("chr?0", "R#0#chr10 H#0#chr10"),
        ("sequences,^[2-5]", "1 6"),
        ("a,b*", "a,b*"),
    ],
)
def test_patterns(genome, patterns, expected):
    assert chosen(genome, patterns) == expected.split()


def test_leaving_out_all_is_refused_and_nothing_gets_a_warning(genome, caplog):
    with pytest.raises(tagfmt.UsageError, match="leaves out all"):
        chosen(genome, "H,^chr*")
    with caplog.at_level(logging.INFO, "tagfmt"):
        assert len(chosen(genome, "H,^chrEBV")) == 4
    assert "^chrEBV leaves out nothing" in caplog.text


def test_what_is_left_of_the_defaults_must_still_be_one_reference(tmp_path):
    graph = write_graph(tmp_path, TWO_REFERENCES, references="OLD NEW")
    assert projected(tmp_path, graph, REF, contigs="^NEW") == ("chr6", 1006)
    with pytest.raises(tagfmt.UsageError, match="more than one reference"):
        projected(tmp_path, graph, REF, contigs="^chr7")


@pytest.mark.parametrize(
    "data",
    [
        b"H#0#chrM\na,b*",
        b"#NAME\tLENGTH\r\n\r\nH#0#chrM\t50\r\na,b* 30\r\n",
        b"@HD\tVN:1.6\n@SQ\tSN:H#0#chrM\tLN:50\n@SQ\tLN:30\tSN:a,b*\n",
        "H#0#chrM\na,b*\n".encode("utf-16"),
        gzip.compress(b"H#0#chrM\na,b*\n"),
    ],
    ids=["plain", "columns", "dictionary", "utf-16", "gzip"],
)
def test_a_file_lists_whole_names(genome, tmp_path, data):
    (listing := tmp_path / "list").write_bytes(data)
    assert chosen(genome, f"chrM,@{listing}") == ["chrM", "H#0#chrM", "a,b*"]
    assert chosen(genome, f"H,^@{listing},^chr1?*") == ["H#0#chr1"]


@pytest.mark.parametrize(
    ("data", "error", "words"),
    [
        (b"\n", tagfmt.DataError, "list: it lists no contigs"),
        (b">chr1\nACGT\n", tagfmt.DataError, "list, line 1: this is no contig's name"),
        (b"chrM\nchr*\n", tagfmt.UsageError, r"list, line 2: no contig .* 'chr\*'"),
    ],
)
def test_a_bad_list_is_refused_with_its_line(genome, tmp_path, data, error, words):
    (tmp_path / "list").write_bytes(data)
    with pytest.raises(error, match=words):
        chosen(genome, f"@{tmp_path / 'list'}")


def test_a_list_may_be_a_pipe(genome, tmp_path):
    arguments = ("convert", write_gaf(tmp_path, (6,)), "-g", genome, "--contigs", "@-", "-O", "sam")
    assert b"\tchr10\t6\t" in run(*arguments, stdin=b"H#0#chr10\n").stdout


def test_a_long_list_is_quick_and_reads_no_contig(tmp_path):
    paths = [(f"S{n % 200}", 1, f"c{n}", start, (6,)) for n in range(10_000) for start in (9, 99)]
    graph = load(write_graph(tmp_path, paths))
    names = [f"{sample}#1#{contig}#{start}" for sample, _, contig, start, _ in paths]
    began = time.process_time()
    found = choose_contigs(graph, [*names, *(f"^c{n}" for n in range(5_000))])
    assert len(found) == 5_000 and time.process_time() - began < 10
    assert all(isinstance(contig.source, CourseReader) for contig in graph.contigs)


@pytest.mark.parametrize(
    ("contigs", "is_warned"), [("chr6", True), ("OLD", False), ("OLD,H", False)]
)
def test_projecting_onto_one_contig_of_two_references_gets_a_warning(
    tmp_path, caplog, contigs, is_warned
):
    caplog.set_level(logging.INFO, "tagfmt")
    graph = write_graph(tmp_path, TWO_REFERENCES, references="OLD NEW")
    projected(tmp_path, graph, REF, contigs=contigs)
    assert ("chooses both OLD#0#chr6 and NEW#0#chr6" in caplog.text) == is_warned


def test_the_dictionary_of_the_other_reference_is_refused(tmp_path):
    graph = write_graph(tmp_path, TWO_REFERENCES, references="OLD NEW")
    options = {"contigs": "NEW", "dictionary": tmp_path / "ref.fai"}
    options["dictionary"].write_text("chr7\t50\nchr6\t1081\n")
    with pytest.raises(tagfmt.DataError, match="length of OLD#0#chr6, and not of NEW#0#chr6"):
        projected(tmp_path, graph, REF, **options)
    options["dictionary"].write_text("chr7\t50\nchr6\t2000\n")
    assert projected(tmp_path, graph, REF, **options) == ("chr6", 6)
