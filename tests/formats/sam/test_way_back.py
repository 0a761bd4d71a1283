"""TAG to BAM to TAG on graphs with joins, and what other tools make of the BAM."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests import generate, oracle
from tests.checks import (
    assert_calmd_changes_nothing,
    assert_picard_accepts,
    assert_same_maps,
    assert_same_records,
)
from tests.files import (
    Reference,
    all_lines,
    record_lines,
    sam_records,
    tabs,
    tag_records,
    write_lines,
)
from tests.graph.support import (
    PANGENOME,
    exact_read,
    haplotype_fragments,
    random_pangenome,
    read_gfa,
)
from tests.oracle import flags
from tests.oracle.gfa import Gfa
from tests.oracle.sequences import columns

GFA = read_gfa(PANGENOME)
SNP = "1:170:30:+,3:0:1:+,4:0:30:+"
OFF_CONTIG = "15:10:61:+"


def there_and_back(directory, records, graph=PANGENOME, **options):
    """Check that nothing is lost by way of BAM, and return the BAM and its summary."""
    tag, bam = write_lines(directory / "in.tag", records), directory / "out.bam"
    summary = tagfmt.convert(tag, bam, graph=graph, **options)
    assert not tagfmt.convert(bam, directory / "back.tag", graph=graph).counts["stale_path"]
    assert_same_records(record_lines(directory / "back.tag"), records)
    return bam, summary


def edit_distance(record, contig):
    read, reference, distance = iter(record.seq), iter(contig[record.pos - 1 : record.end]), 0
    for op in columns(record.cigar):
        ours = next(read) if op in "M=XIS" else None
        theirs = next(reference) if op in "M=XDN" else None
        distance += op in "ID" or (op in "M=X" and (ours != theirs or ours == "N"))
    return distance


@given(
    seed=st.integers(0, 2**32),
    contigs=st.sampled_from([None, "A", "B#0#c1", ["REF", "A"], "sequences"]),
    left_align=st.booleans(),
    eqx=st.booleans(),
    max_gap=st.sampled_from([10, 100_000]),
    sort=st.sampled_from([None, "position"]),
)
def test_reads_on_random_graphs_come_back_unchanged(
    scratch, seed, contigs, left_align, eqx, max_gap, sort
):
    rng = random.Random(seed)
    lines = random_pangenome(rng)
    gfa, graph = Gfa.parse(lines), write_lines(scratch / "random.gfa", lines)
    options = {"left_align": left_align, "eqx": eqx, "max_gap": max_gap, "sort": sort}
    records = haplotype_fragments(rng, gfa, 20)
    bam, _ = there_and_back(scratch, records, graph, contigs=contigs, full_names=True, **options)

    projected = sam_records(bam)
    assert oracle.sam_mate_breaches(projected) == []
    spellings = {name: gfa.spelling(name) for name in gfa.pieces}
    spellings |= {str(name): bases for name, bases in gfa.graph.items()}
    for record in projected:
        if not record.has(flags.UNMAPPED) and record.seq != "*":
            ops = columns(record.cigar).strip("SH")
            assert {ops[0], ops[-1]} <= set("M=X"), record
            assert int(record.tags["NM"]) == edit_distance(record, spellings[record.contig]), record


@pytest.mark.parametrize("contigs", ["REF", "BETA", "GAMMA"])
def test_paths_that_ignore_the_joins_come_back_unchanged(tmp_path, contigs):
    roomy = {name: bases for name, bases in GFA.graph.items() if len(bases) > 110}
    there_and_back(tmp_path, generate.fragments(random.Random(3), roomy, 200), contigs=contigs)


@pytest.mark.parametrize("contigs", ["REF", "BETA", "GAMMA"])
def test_calmd_agrees_on_any_haplotype(tmp_path, contigs):
    records = haplotype_fragments(random.Random(4), GFA, 300, longest=150)
    bam, _ = there_and_back(tmp_path, records, contigs=contigs, sort="position")
    tagfmt.graph_convert(PANGENOME, tmp_path / "contigs.fa", contigs=contigs)
    assert_calmd_changes_nothing(bam, Reference(tmp_path / "contigs.fa"))


def test_picard_accepts_pairs_over_every_variant(tmp_path):
    records = haplotype_fragments(random.Random(5), GFA, 500, longest=150)
    bam, _ = there_and_back(tmp_path, records, sort="position", read_group="ID:1,SM:x,PL:ILLUMINA")
    tagfmt.graph_convert(PANGENOME, tmp_path / "contigs.fa")
    assert_picard_accepts(bam, Reference(tmp_path / "contigs.fa"))


@pytest.mark.parametrize(
    ("mate", "is_proper", "tlen", "off_contig"),
    [("6:0:50:-", True, 292, 0), ("20:0:50:-", False, 0, 0), (OFF_CONTIG, False, 0, 1)],
    ids=["together", "parted", "unmapped"],
)
def test_mate_fields_describe_the_projected_pair(tmp_path, mate, is_proper, tlen, off_contig):
    bits = flags.PAIRED | flags.PROPER
    pair = [exact_read(GFA.graph, path, "pair", bits, at) for at, path in enumerate([SNP, mate])]
    bam, summary = there_and_back(tmp_path, oracle.normalized(pair, GFA.graph))
    records = sam_records(bam)
    assert oracle.sam_mate_breaches(records) == []
    assert [record.has(flags.PROPER) for record in records] == [is_proper] * 2
    assert [record.tlen for record in records] == [tlen, -tlen]
    assert summary.counts["off_contig"] == off_contig


@pytest.mark.parametrize("paths", [(SNP, OFF_CONTIG), (OFF_CONTIG, SNP), (OFF_CONTIG, "15:0:61:-")])
def test_secondaries_survive_when_an_alignment_has_no_anchor(tmp_path, paths):
    primary = exact_read(GFA.graph, paths[0])
    as_sequenced = primary.turned() if primary.has(flags.REVERSE) else primary
    line = f"read\t*\t256\t{paths[1]}\t3\t61M\t*\t{as_sequenced.seq}\t{as_sequenced.qual}"
    there_and_back(tmp_path, [primary, oracle.canonical(oracle.Record.parse(line), GFA.graph)])


@pytest.mark.parametrize(("column", "value"), [(3, "175"), (5, "5S56M")], ids=["POS", "CIGAR"])
def test_an_edited_record_outranks_the_path_that_it_carries(tmp_path, column, value):
    bam, _ = there_and_back(tmp_path, [exact_read(GFA.graph, SNP)])
    *header, line = all_lines(bam)
    fields = line.split("\t")
    fields[column] = value
    sam = write_lines(tmp_path / "edited.sam", [*header, "\t".join(fields)])
    summary = tagfmt.convert(sam, tmp_path / "edited.tag", graph=PANGENOME)
    assert summary.counts["stale_path"] == 1
    expected = oracle.sam_maps(sam_records(sam), {"chr1": GFA.contig("REF#0#chr1")})
    assert_same_maps(oracle.tag_maps(tag_records(tmp_path / "edited.tag")), expected)


def test_a_piece_that_is_given_back_is_compared_afresh(ref, tmp_path):
    """Its bases may have been masked since."""
    first, second = ref.bases(1, 10, 70), ref.bases(1, 200, 240)
    lines = [
        *ref.sam_header,
        tabs(f"r 0 chr1 11 60 60M40S * 0 0 {first}{second} *"),
        tabs(f"r 2048 chr1 201 30 60H40M * 0 0 {second} *"),
    ]
    tag = tmp_path / "reads.tag"
    tagfmt.convert(write_lines(tmp_path / "in.sam", lines), tag, graph=ref.path, keep_tags=True)
    assert "gr:Z:" in tag.read_text()
    tag.write_text(tag.read_text().replace(second, f"{second[:19]}N{second[20:]}"))
    tagfmt.convert(tag, tmp_path / "out.sam", graph=ref.path)
    assert f"NM:i:1\tMD:Z:19{second[19]}20" in record_lines(tmp_path / "out.sam")[1]
