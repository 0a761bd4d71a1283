"""Choosing, naming and ordering contigs; read groups; lifting through any contig."""

import hashlib

import pytest

import tagfmt
from tests import oracle
from tests.checks import assert_same_maps
from tests.files import (
    all_lines,
    header_lines,
    record_lines,
    sam_records,
    tabs,
    tag_records,
    without_header,
    write_lines,
)
from tests.graph.support import PANGENOME, exact_read, read_gfa
from tests.tools import run

GFA = read_gfa(PANGENOME)
READS = [
    exact_read(GFA.graph, "1:170:30:+,3:0:1:+,4:0:30:+", "snp"),
    exact_read(GFA.graph, "12:130:30:+,14:0:30:+", "repeat"),
    exact_read(GFA.graph, "23:9:50:+", "second"),
]


@pytest.fixture
def tag(tmp_path):
    return write_lines(tmp_path / "in.tag", READS)


@pytest.fixture
def project(tag, tmp_path):
    def convert(graph=PANGENOME, **options):
        tagfmt.convert(tag, tmp_path / "out.bam", graph=graph, **options)
        return tmp_path / "out.bam"

    return convert


@pytest.fixture
def lift(tmp_path):
    def convert(*lines, **options):
        sam = write_lines(tmp_path / "in.sam", map(tabs, lines))
        tagfmt.convert(sam, tmp_path / "out.tag", graph=PANGENOME, **options)
        return tag_records(tmp_path / "out.tag")

    return convert


def contig_names(path):
    return [line["SN"] for line in header_lines(path, "@SQ")]


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({}, ["chr1", "chr2"]),
        ({"full_names": True}, ["REF#0#chr1", "REF#0#chr2"]),
        ({"contigs": "ALPHA"}, ["ctg1", "ctg2"]),
        ({"contigs": "BETA#1#ctg1"}, ["ctg1"]),
        ({"contigs": "chr2"}, ["chr2"]),
        ({"contigs": ["REF#0#chr2", "G*"]}, ["chr2", "ctg3"]),
        ({"contigs": ["REF", "GAMMA"]}, ["chr1", "chr2", "ctg3"]),
        ({"contigs": "*#ctg1"}, ["ALPHA#1#ctg1", "BETA#1#ctg1"]),
        ({"contigs": "sequences"}, [str(name) for name in GFA.graph]),
    ],
)
def test_any_choice_of_contigs_converts_back_with_only_the_graph(project, tmp_path, options, names):
    bam = project(**options)
    assert contig_names(bam) == names
    tagfmt.convert(bam, tmp_path / "back.tag", graph=PANGENOME)
    assert tag_records(tmp_path / "back.tag") == READS


def test_a_read_is_not_spread_over_two_references(project):
    records = sam_records(project(contigs=["REF", "ALPHA", "BETA"]))
    assert [record.name for record in records] == [read.name for read in READS]


@pytest.mark.parametrize("header", ["H\tVN:Z:1.1", "H\tVN:Z:1.1\tRS:Z:REF ALPHA"])
def test_default_contigs_that_share_bases_are_refused_with_the_choices(project, tmp_path, header):
    graph = write_lines(tmp_path / "shared.gfa", [header, *all_lines(PANGENOME)[1:]])
    with pytest.raises(tagfmt.TagfmtError) as refusal:
        project(graph)
    assert all(word in str(refusal.value) for word in ("--contigs", "REF", "ALPHA"))
    assert not (tmp_path / "out.bam").exists()
    assert contig_names(project(graph, contigs="REF")) == ["chr1", "chr2"]


def test_a_word_that_matches_nothing_is_refused_with_the_choices(project):
    with pytest.raises(tagfmt.TagfmtError) as refusal:
        project(contigs=["REF", "DELTA"])
    assert all(word in str(refusal.value) for word in ("DELTA", "ALPHA"))


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("ref.dict", ["@HD VN:1.6", "@SQ SN:chr2 LN:600", "@SQ SN:x LN:9", "@SQ SN:chr1 LN:2000"]),
        ("ref.fa.fai", ["chr2 600 6 60 61", "x 9 619 60 61", "chr1 2000 635 60 61"]),
    ],
)
def test_a_dictionary_sets_the_order_of_contigs_and_records(project, tmp_path, name, lines):
    bam = project(dictionary=write_lines(tmp_path / name, map(tabs, lines)), sort="position")
    assert contig_names(bam) == ["chr2", "x", "chr1"]
    found = [(record.contig, record.pos) for record in sam_records(bam)]
    assert found == [("chr2", 311), ("chr1", 171), ("chr1", 1271)]
    tagfmt.convert(bam, tmp_path / "back.tag", graph=PANGENOME)
    assert set(tag_records(tmp_path / "back.tag")) == set(READS)


def test_a_dictionary_may_lengthen_a_partial_contig_but_not_shorten_it(project, tmp_path):
    longer = write_lines(tmp_path / "longer.dict", [tabs("@SQ SN:ctg3 LN:9000")])
    assert header_lines(project(contigs="GAMMA", dictionary=longer), "@SQ")[0]["LN"] == "9000"
    shorter = write_lines(tmp_path / "shorter.dict", [tabs("@SQ SN:ctg3 LN:6000")])
    with pytest.raises(tagfmt.TagfmtError, match="ctg3"):
        project(contigs="GAMMA", dictionary=shorter)


@pytest.mark.parametrize(
    "text",
    ["ID:1\tSM:x\tPL:ILLUMINA", r"@RG\tID:1\tSM:x\tPL:ILLUMINA", "ID:1,SM:x,PL:ILLUMINA"],
)
def test_a_read_group_may_be_spelt_in_several_ways(project, text):
    bam = project(read_group=text)
    assert header_lines(bam, "@RG") == [{"ID": "1", "SM": "x", "PL": "ILLUMINA"}]
    assert [record.tags["RG"] for record in sam_records(bam)] == ["1"] * len(READS)


def test_a_read_group_replaces_those_of_the_input(project, tag):
    write_lines(tag, ["@RG\tID:old\tSM:y", *(f"{read}\tRG:Z:old" for read in READS)])
    bam = project(read_group="new")
    assert [group["ID"] for group in header_lines(bam, "@RG")] == ["new"]
    assert all(line.count("RG:Z:") == line.count("RG:Z:new") == 1 for line in record_lines(bam))


@pytest.mark.parametrize("name", GFA.lengths)
def test_sam_is_lifted_through_any_contig(lift, name):
    bases = GFA.spelling(name)
    lines = [
        f"r{at} {at % 2 * 16} {name} {at + 1} 60 2S20M3D10M1I27M * 0 0 {bases[at : at + 60]} *"
        for at in range(bases.count("N"), len(bases) - 60, 23)
    ]
    records = lift(f"@SQ SN:{name} LN:{len(bases)}", *lines)
    linear = [oracle.SamRecord.parse(tabs(line)) for line in lines]
    assert_same_maps(oracle.tag_maps(records), oracle.sam_maps(linear, {name: GFA.contig(name)}))
    assert oracle.breaches(records, GFA.graph) == []


@pytest.mark.parametrize(("sample", "sequence"), [("ALPHA", 1), ("BETA", 19)])
def test_a_bare_name_is_matched_among_the_chosen_contigs(lift, sample, sequence):
    header = f"@SQ SN:ctg1 LN:{GFA.lengths[f'{sample}#1#ctg1']}"
    (record,) = lift(header, "r 0 ctg1 1 60 4M * 0 0 ACGT *", contigs=sample)
    assert record.path[0][0] == sequence


@pytest.mark.parametrize("fields", ["LN:599", f"LN:600 M5:{'0' * 32}"])
def test_a_header_that_contradicts_a_contig_is_refused(lift, fields):
    with pytest.raises(tagfmt.DataError, match="chr2"):
        lift(f"@SQ SN:chr2 {fields}", "r 0 chr2 1 60 4M * 0 0 ACGT *")


def test_the_right_checksum_is_accepted(lift):
    checksum = hashlib.md5(GFA.spelling("REF#0#chr2").encode()).hexdigest()
    (record,) = lift(f"@SQ SN:chr2 LN:600 M5:{checksum}", "r 0 chr2 1 60 4M * 0 0 ACGT *")
    assert record.path == ((20, 0, 4, "-"),)


def test_one_command_makes_a_sorted_and_indexed_bam(tag, tmp_path):
    dictionary = write_lines(tmp_path / "ref.fai", ["REF#0#chr2\t600", "REF#0#chr1\t2000"])
    bam = tmp_path / "out.bam"
    options = ["--contigs", "chr1,chr2", "--contigs", "REF", "--full-names", "--dict", dictionary]
    options += ["--read-group", "ID:1,SM:x", "--no-left-align", "--sort", "position"]
    result = run("convert", tag, "-g", PANGENOME, *options, "--write-index", "-o", bam)
    assert result.returncode == 0, result.stderr
    assert [(each.contig, each.cigar_text, each.tags["RG"]) for each in sam_records(bam)] == [
        ("REF#0#chr2", "50M", "1"),
        ("REF#0#chr1", "61M", "1"),
        ("REF#0#chr1", "30M2D30M", "1"),
    ]
    assert list(tmp_path.glob("out.bam.[bc][as]i"))


@pytest.mark.parametrize(
    ("region", "names"),
    [
        ("REF#0#chr1:1-170", []),
        ("REF#0#chr1:1-171", ["snp"]),
        ("chr1:231-1271", ["snp", "repeat"]),
        ("chr2", ["second"]),
        ("ALPHA#1#ctg1:201-201", ["snp"]),
        ("BETA#1#ctg1:819-819", ["repeat"]),
    ],
)
def test_view_selects_by_the_coordinates_of_a_contig(tag, tmp_path, region, names):
    tagfmt.sort(tag, tmp_path / "sorted.tag.gz", write_index=True)
    result = run("view", "-g", PANGENOME, tmp_path / "sorted.tag.gz", region)
    assert result.returncode == 0, result.stderr
    lines = without_header(result.stdout.decode().splitlines())
    assert [line.split("\t")[0] for line in lines] == names
