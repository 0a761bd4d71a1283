"""What each release wrote still opens whole. The files in fixtures/released never change."""

import pytest

import tagfmt
from tests.checks import assert_same_records
from tests.files import FIXTURES, record_lines

RELEASES = sorted((FIXTURES / "released").iterdir())

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@pytest.mark.parametrize("name", ["reads.tag.gz", "reads.bam", "reads.gaf"])
def test_alignments_on_the_binary_graph(release, tmp_path, name):
    summary = tagfmt.convert(release / name, tmp_path / "out.tag", graph=release / "graph.tgg")
    assert "stale_path" not in summary.counts
    assert_same_records(record_lines(tmp_path / "out.tag"), record_lines(release / "reads.tag.gz"))


def test_the_digest_still_names_the_same_graph(release):
    assert tagfmt.validate(release / "reads.tag.gz", graph=FIXTURES / "graph.gfa").is_valid


def test_the_index(release):
    with tagfmt.open(release / "reads.tag.gz") as reader:
        on_the_snp = [each for each in reader if any(step.sequence == 3 for step in each.path)]
        assert list(reader.fetch("3")) == on_the_snp != []
