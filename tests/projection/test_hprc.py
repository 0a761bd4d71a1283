"""Real reads, aligned to one haplotype of a human pangenome and projected onto another."""

from functools import cache

import pysam
import pytest

import tagfmt
from tests.checks import assert_calmd_changes_nothing, assert_picard_accepts, assert_same_records
from tests.files import Reference, header_lines, record_lines

CONFIDENT = 30
"""The MAPQ from which two alignments of a read are expected to agree."""


@pytest.fixture(scope="module")
def hprc(real_data):
    return real_data / "hprc"


@pytest.fixture(scope="module")
def graph(hprc):
    return tagfmt.SideGraph.load(hprc / "graph.gfa.gz")


@pytest.fixture(scope="module")
def converted(hprc, graph, tmp_path_factory):
    """Return the TAG lifted from one sample's alignments, and its BAM on the given contigs."""

    @cache
    def convert(sample, contigs):
        folder = tmp_path_factory.mktemp(sample)
        tag, bam = folder / "reads.tag", folder / "reads.bam"
        tagfmt.convert(hprc / f"bwa.{sample}.bam", tag, graph=graph)
        group = "ID:1,SM:HG003,PL:ILLUMINA"
        tagfmt.convert(tag, bam, graph=graph, contigs=contigs, sort="position", read_group=group)
        return tag, bam

    return convert


def placements(path):
    """Return the MAPQ of each primary record, and where it lies."""
    with pysam.AlignmentFile(path) as bam:
        return {
            each.query_name: (
                each.mapping_quality,
                each.reference_name and each.reference_name.split("#")[-1],
                each.is_reverse,
                each.reference_start,
                each.cigarstring,
            )
            for each in bam
            if not (each.is_secondary or each.is_supplementary)
        }


@pytest.mark.parametrize(
    ("source", "target", "contigs", "least"),
    [
        ("CHM13", "GRCh38", "GRCh38", 0.9965),
        ("CHM13", "HG00438", "HG00438#1#*", 0.9953),
        ("GRCh38", "CHM13", "CHM13", 0.9946),
        ("GRCh38", "HG00438", "HG00438#1#*", 0.9934),
        ("HG00438", "GRCh38", "GRCh38", 0.9943),
        ("HG00438", "CHM13", "CHM13", 0.9934),
    ],
)
def test_projection_agrees_with_aligning_afresh(hprc, converted, source, target, contigs, least):
    before, afresh = (placements(hprc / f"bwa.{sample}.bam") for sample in (source, target))
    projected = placements(converted(source, contigs)[1])
    names = [name for name in before if min(before[name][0], afresh[name][0]) >= CONFIDENT]
    assert len(names) > 5000
    assert sum(projected[name][1:] == afresh[name][1:] for name in names) / len(names) >= least


@pytest.mark.parametrize("sample", ["CHM13", "HG00438", "GRCh38"])
def test_the_alignments_come_back_unchanged(graph, converted, tmp_path, sample):
    tag, bam = converted(sample, "GRCh38")
    tagfmt.convert(bam, tmp_path / "back.tag", graph=graph)
    assert_same_records(record_lines(tmp_path / "back.tag"), record_lines(tag))


def test_picard_and_calmd_accept_the_bam(graph, converted, tmp_path):
    _, bam = converted("HG00438", "GRCh38")
    assert {line["SN"] for line in header_lines(bam, "@SQ")} == {"chr6", "chr19"}
    tagfmt.graph_convert(graph, tmp_path / "GRCh38.fa", contigs="GRCh38")
    assert_calmd_changes_nothing(bam, Reference(tmp_path / "GRCh38.fa"))
    assert_picard_accepts(bam, Reference(tmp_path / "GRCh38.fa"))


def test_two_references_need_a_choice(graph, converted, tmp_path):
    tag, _ = converted("CHM13", "GRCh38")
    with pytest.raises(tagfmt.TagfmtError) as refusal:
        tagfmt.convert(tag, tmp_path / "out.bam", graph=graph)
    assert all(word in str(refusal.value) for word in ("--contigs", "CHM13", "GRCh38"))
