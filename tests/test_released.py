"""What each release wrote still opens whole. The files in fixtures/released never change."""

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
