"""What bwa mem and minimap2 make of simulated reads, to TAG and back."""

import random

import pysam
import pytest

import tagfmt
from tests import oracle, simulate
from tests.checks import (
    assert_calmd_changes_nothing,
    assert_picard_accepts,
    assert_same_lines,
    assert_same_maps,
    assert_same_records,
)
from tests.files import Reference, all_lines, record_lines, sam_records, tag_records, write_lines
from tests.oracle import flags
from tests.tools import outside

READ_GROUP = r"@RG\tID:sim\tPL:ILLUMINA\tSM:sample"


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    path = tmp_path_factory.mktemp("genome") / "genome.fa"
    return Reference.write(path, simulate.genome(random.Random(5)))


def bwa(rng, reference, directory):
    pairs = simulate.read_pairs(rng, reference.sequences, 240)
    fastqs = [simulate.write_fastq(rng, directory / f"{n}.fq", pairs[n]) for n in range(2)]
    outside("bwa", "index", reference.path)
    return outside("bwa", "mem", "-a", "-R", READ_GROUP, reference.path, *fastqs).stdout


def minimap2(rng, reference, directory):
    reads = simulate.long_reads(rng, reference.sequences, 32)
    fastq = simulate.write_fastq(rng, directory / "reads.fq", reads)
    return outside("minimap2", "-ax", "map-ont", "-R", READ_GROUP, reference.path, fastq).stdout


@pytest.fixture(scope="module", params=[bwa, minimap2])
def sam(request, reference, tmp_path_factory):
    directory = tmp_path_factory.mktemp(request.param.__name__)
    (directory / "reads.sam").write_text(request.param(random.Random(6), reference, directory))
    return directory / "reads.sam"


@pytest.fixture(scope="module")
def tag(sam, reference):
    tagfmt.convert(sam, sam.with_suffix(".tag"), graph=reference.path)
    return sam.with_suffix(".tag")


@pytest.fixture(scope="module")
def bam(tag, reference):
    tagfmt.convert(tag, tag.with_suffix(".bam"), graph=reference.path, sort="position")
    return tag.with_suffix(".bam")


def test_the_simulation_brings_out_the_hard_cases(sam):
    records = sam_records(sam)
    for bit in (flags.SUPPLEMENTARY, flags.SECONDARY, flags.UNMAPPED, flags.REVERSE):
        assert any(record.has(bit) for record in records)
    assert any(record.seq == "*" for record in records)


def test_the_tag_has_every_base_where_it_was(sam, tag, reference):
    original, records = sam_records(sam), tag_records(tag)
    assert len(records) == sum(not record.has(flags.SUPPLEMENTARY) for record in original)
    assert_same_maps(
        oracle.tag_maps(records),
        oracle.sam_maps(original, reference.contigs),
        ignoring=oracle.contested_bases(original, reference.contigs),
    )


def test_the_tag_obeys_every_rule_and_is_canonical(tag, reference, tmp_path):
    records = tag_records(tag)
    assert oracle.breaches(records, reference.graph) == []
    assert_same_lines(oracle.normalized(records, reference.graph), records)
    tagfmt.normalize(tag, tmp_path / "out.tag", graph=reference.path)
    assert_same_lines(record_lines(tmp_path / "out.tag"), records)


@pytest.mark.parametrize("order", ["name", "position", "shuffled"])
def test_the_order_of_the_input_does_not_matter(sam, tag, reference, tmp_path, order):
    source = tmp_path / "in"
    if order == "shuffled":
        lines = record_lines(sam)
        random.Random(7).shuffle(lines)
        write_lines(source, [line for line in all_lines(sam) if line.startswith("@")] + lines)
    else:
        pysam.sort(*(["-n"] if order == "name" else []), "-O", "bam", "-o", str(source), str(sam))
    tagfmt.convert(source, tmp_path / "out.tag", graph=reference.path, memory="64K")
    assert_same_records(record_lines(tmp_path / "out.tag"), record_lines(tag))


def test_the_way_back_moves_no_base_and_loses_nothing(tag, bam, reference, tmp_path):
    records = sam_records(bam)
    assert_same_maps(oracle.sam_maps(records, reference.contigs), oracle.tag_maps(tag_records(tag)))
    assert oracle.sam_mate_breaches(records) == []
    tagfmt.convert(bam, tmp_path / "again.tag", graph=reference.path)
    assert_same_records(record_lines(tmp_path / "again.tag"), record_lines(tag))


def test_the_aligners_own_sa_comes_back(sam, reference, tmp_path):
    tagfmt.convert(sam, tmp_path / "out.tag", graph=reference.path, keep_tags=True)
    tagfmt.convert(tmp_path / "out.tag", tmp_path / "back.sam", graph=reference.path)
    ours, theirs = (
        {(each.name, each.flags, each.pos): each.tags.get("SA") for each in sam_records(path)}
        for path in (tmp_path / "back.sam", sam)
    )
    split = {key: listed for key, listed in theirs.items() if listed}
    assert split and {key: ours[key] for key in split} == split


def test_picard_finds_no_error(bam, reference):
    assert_picard_accepts(bam, reference)


def test_calmd_changes_nothing(bam, reference):
    assert_calmd_changes_nothing(bam, reference)
