"""What each release wrote still opens whole. The files in fixtures/released never change."""

import re

import pytest

import tagfmt
from tests.checks import assert_same_records
from tests.files import FIXTURES, record_lines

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
