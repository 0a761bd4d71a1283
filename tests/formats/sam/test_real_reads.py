"""A position-sorted slice of NA12878, to TAG and back."""

import pytest

import tagfmt
from tests import oracle
from tests.checks import assert_calmd_changes_nothing, assert_same_lines, assert_same_maps
from tests.files import Reference, record_lines, sam_records, tag_records


@pytest.fixture(scope="module")
def reference(na12878):
    return Reference(na12878 / "ref.fa")


@pytest.fixture(scope="module")
def original_maps(na12878, reference):
    return oracle.sam_maps(sam_records(na12878 / "reads.bam"), reference.contigs)


@pytest.fixture(scope="module")
def tag(na12878, reference, tmp_path_factory):
    path = tmp_path_factory.mktemp("na12878") / "reads.tag"
    tagfmt.convert(na12878 / "reads.bam", path, graph=reference.path)
    return path


def test_the_tag_has_every_base_where_it_was(tag, original_maps):
    records = tag_records(tag)
    assert len(records) == 3333
    assert not any(record.fields for record in records)
    assert_same_maps(oracle.tag_maps(records), original_maps)


def test_the_tag_obeys_every_rule(tag, reference):
    assert oracle.breaches(tag_records(tag), reference.graph, whole_reads=False) == []


@pytest.mark.parametrize("with_graph", [True, False])
def test_normalising_changes_nothing(tag, reference, tmp_path, with_graph):
    tagfmt.normalize(tag, tmp_path / "out.tag", graph=reference.path if with_graph else None)
    assert_same_lines(record_lines(tmp_path / "out.tag"), record_lines(tag))


def test_the_way_back_keeps_every_record_and_base(tag, reference, original_maps, tmp_path):
    bam = tmp_path / "back.bam"
    summary = tagfmt.convert(tag, bam, graph=reference.path, sort="position")
    records = sam_records(bam)
    assert len(records) == summary.records == 3333
    assert summary.counts["missing_mate"] >= 61
    assert_same_maps(oracle.sam_maps(records, reference.contigs), original_maps)
    assert oracle.sam_mate_breaches(records) == []
    assert_calmd_changes_nothing(bam, reference)


def test_without_the_reference_md_puts_bases_on_the_same_path(na12878, tag, tmp_path):
    def placed(path):
        return sorted((r.read, r.flags, r.path, r.seq, r.qual) for r in tag_records(path))

    tagfmt.convert(na12878 / "reads.bam", tmp_path / "out.tag")
    assert_same_lines(placed(tmp_path / "out.tag"), placed(tag))
