"""What each release wrote still opens whole, and what was asked of it still works.

The files in fixtures/released never change.
"""

import re

import pytest

import tagfmt
from tests.checks import assert_same_records
from tests.files import FIXTURES, record_lines, tabs, write_lines

RELEASED = FIXTURES / "released"
FIRST = RELEASED / "0.1"


def every(*patterns):
    paths = sorted(path for pattern in patterns for path in RELEASED.glob(f"*/{pattern}"))
    return [pytest.param(path, id=str(path.relative_to(RELEASED))) for path in paths]


@pytest.mark.parametrize("graph", every("graph.tgg"))
@pytest.mark.parametrize("path", every("reads.tag.gz", "reads.bam", "reads.gaf"))
def test_alignments_on_the_binary_graph(path, graph, tmp_path):
    summary = tagfmt.convert(path, tmp_path / "out.tag", graph=graph)
    assert "stale_path" not in summary.counts
    assert_same_records(record_lines(tmp_path / "out.tag"), record_lines(FIRST / "reads.tag.gz"))


@pytest.mark.parametrize("path", every("reads.tag.gz"))
def test_the_digest_still_names_the_same_graph(path):
    assert tagfmt.validate(path, graph=FIXTURES / "graph.gfa").is_valid


@pytest.mark.parametrize("path", every("reads.tag.gz"))
def test_the_index(path):
    with tagfmt.open(path) as reader:
        on_the_snp = [each for each in reader if any(step.sequence == 3 for step in each.path)]
        assert list(reader.fetch("3")) == on_the_snp != []


@pytest.mark.parametrize("path", every("split.tag"))
def test_kept_records_come_back(path, tmp_path):
    tagfmt.convert(path, tmp_path / "out.sam", graph=FIXTURES / "ref.fa")
    rows = [line.split("\t") for line in record_lines(tmp_path / "out.sam")]
    assert [(*row[1:9], row[-1]) for row in rows] == [
        ("97", "chr1", "101", "60", "20M30S", "=", "301", "230", "AS:i:20"),
        ("2145", "chr2", "101", "0", "20H30M", "chr1", "301", "0", "XX:Z:a;b"),
    ]


@pytest.mark.parametrize("path", every("sorted.gaf.gz"))
def test_the_index_of_gaf(path, tmp_path):
    tagfmt.view(path, tmp_path / "out.gaf", regions="3")
    on_the_snp = [line for line in record_lines(path) if re.search(r"[<>]3\D", line)]
    assert record_lines(tmp_path / "out.gaf") == on_the_snp != []


def test_the_first_binary_graph_becomes_the_second(tmp_path):
    tagfmt.graph_convert(FIRST / "graph.tgg", tmp_path / "graph.tgg")
    outputs = []
    for graph in (FIRST / "graph.tgg", RELEASED / "0.3/graph.tgg", tmp_path / "graph.tgg"):
        tagfmt.convert(FIRST / "reads.tag.gz", tmp_path / "out.sam", graph=graph)
        outputs.append(record_lines(tmp_path / "out.sam"))
    assert outputs[0] == outputs[1] == outputs[2] != []


@pytest.mark.parametrize(
    "lines",
    [
        ["@SQ SN:chr1 LN:4", "@SQ SN:chr2 LN:6", "r 0 chr2 2 9 4M * 0 0 ATTA *"],
        ["r 4 0 4 + chr2 6 1 5 4 4 9 cs:Z::4"],
    ],
    ids=["sam", "gaf"],
)
def test_a_haplotypes_bare_name_beside_generic_paths(tmp_path, lines):
    gfa = ["S 1 ACGT", "S 2 GATTAC", "P chr1 1+ *", "W S 1 chr2 0 6 >2"]
    graph = write_lines(tmp_path / "graph.gfa", map(tabs, gfa))
    with tagfmt.open(write_lines(tmp_path / "in", map(tabs, lines)), graph=graph) as reader:
        assert [str(each.path) for each in reader] == ["2:1:4:-"]


def test_reads_that_a_format_has_no_use_for_are_passed_over():
    path, options = FIRST / "reads.bam", {"graph": FIXTURES / "graph.gfa"}
    with_reads = tagfmt.stats(path, reads=FIXTURES / "reads.fq", **options)
    assert with_reads == tagfmt.stats(path, **options)


def test_a_summary_equals_one_made_of_its_count(tmp_path):
    lines = ["r 0 77 * * * * ACGT *", "r 1 141 * * * * ACGT *"]
    reads = write_lines(tmp_path / "in.tag", map(tabs, lines))
    assert tagfmt.normalize(reads, tmp_path / "out.tag") == tagfmt.Summary(2)
