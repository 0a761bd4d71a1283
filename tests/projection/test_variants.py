"""Reads over each kind of variant, with their projections worked out from the graph's layout."""

import pytest

import tagfmt
from tests import oracle
from tests.files import record_lines, sam_records, write_lines
from tests.graph.support import DUMP, PANGENOME, RGFA, exact_read, read_gfa, write_gfa

SNP = "1:170:30:+,3:0:1:+,4:0:30:+"
DELETION = "4:169:30:+,6:0:30:+"
INSERTION = "6:158:30:+,7:0:8:+,8:0:30:+"
REPEAT_DELETION = "12:130:30:+,14:0:30:+"
DUPLICATION = "10:150:30:+,11:0:40:+,11:0:40:+,12:0:20:+"


@pytest.fixture
def project(tmp_path):
    """Project a read that spells a path, check the way back, and return the SAM records."""

    def convert(path, graph=PANGENOME, **options):
        loaded = tagfmt.SideGraph.load(graph)
        ids = {int(step.split(":")[0]) for step in path.split(",")}
        read = exact_read({each: loaded.sequence(each) for each in ids}, path)
        tag, sam = write_lines(tmp_path / "in.tag", [read]), tmp_path / "out.sam"
        tagfmt.convert(tag, sam, graph=loaded, **options)
        tagfmt.convert(sam, tmp_path / "back.tag", graph=loaded)
        assert record_lines(tmp_path / "back.tag") == [str(read)]
        return sam_records(sam)

    return convert


def places(records):
    return sorted((each.flags, each.contig, each.pos, each.cigar_text) for each in records)


CASES = {
    "reference": ("1:170:30:+,2:0:1:+,4:0:30:+", {}, [(0, "chr1", 171, "61M")]),
    "SNP": (SNP, {}, [(0, "chr1", 171, "61M")]),
    "SNP with eqx": (SNP, {"eqx": True}, [(0, "chr1", 171, "30=1X30=")]),
    "SNP in reverse": ("4:0:20:-,3:0:1:-,1:170:30:-", {}, [(16, "chr1", 171, "51M")]),
    "deletion": (DELETION, {}, [(0, "chr1", 371, "30M12D30M")]),
    "deletion as an intron": (DELETION, {"min_intron": 12}, [(0, "chr1", 371, "30M12N30M")]),
    "deletion over the largest gap": (
        "4:159:40:+,6:0:30:+",
        {"max_gap": 11},
        [(0, "chr1", 361, "40M30S"), (2048, "chr1", 413, "40H30M")],
    ),
    "insertion": (INSERTION, {}, [(0, "chr1", 571, "30M8I30M")]),
    "long insertion": (
        "14:168:30:+,15:0:150:+,16:0:30:+",
        {},
        [(0, "chr1", 1471, "30M150I30M")],
    ),
    "left-aligned": (REPEAT_DELETION, {}, [(0, "chr1", 1271, "24M2D36M")]),
    "left-aligned in reverse": ("14:0:30:-,12:130:30:-", {}, [(16, "chr1", 1271, "24M2D36M")]),
    "not left-aligned": (REPEAT_DELETION, {"left_align": False}, [(0, "chr1", 1271, "30M2D30M")]),
    "inversion": (
        "8:170:30:+,9:0:120:-,10:0:20:+",
        {},
        [
            (16, "chr1", 801, "20S120M30S"),
            (2048, "chr1", 771, "30M140H"),
            (2048, "chr1", 921, "150H20M"),
        ],
    ),
    "cycle": (DUPLICATION, {}, [(0, "chr1", 1071, "30M40I60M")]),
    "two contigs": (
        "1:0:30:+,20:10:40:+",
        {},
        [(0, "chr2", 11, "30S40M"), (2048, "chr1", 1, "30M40H")],
    ),
    "end extended over a SNP": ("1:170:30:+,3:0:1:+", {"eqx": True}, [(0, "chr1", 171, "30=1X")]),
    "start extended over a SNP": ("3:0:1:+,4:0:30:+", {"eqx": True}, [(0, "chr1", 201, "1X30=")]),
    # The insertion begins GCGATCTGC, and the reference goes on TCGATCCTT.
    "end extended while it pays": ("14:168:30:+,15:0:40:+", {}, [(0, "chr1", 1471, "36M34S")]),
    "start in an insertion": ("15:110:40:+,16:0:30:+", {}, [(0, "chr1", 1501, "40S30M")]),
    "no anchor": ("15:10:60:+", {}, [(4, "*", 0, "*")]),
    "own haplotype": (INSERTION, {"contigs": "ALPHA"}, [(0, "ctg1", 559, "68M")]),
    "reference allele as an insertion": (
        "4:169:30:+,5:0:12:+,6:0:30:+",
        {"contigs": "ALPHA"},
        [(0, "ctg1", 371, "30M12I30M")],
    ),
    "contig through an inversion": (
        "8:170:30:+,9:0:120:-,10:0:20:+",
        {"contigs": "ALPHA"},
        [(0, "ctg1", 767, "170M")],
    ),
    "backward contig": (DELETION, {"contigs": "BETA"}, [(16, "ctg1", 1747, "30M12D30M")]),
    "contig that visits twice": (DUPLICATION, {"contigs": "BETA"}, [(16, "ctg1", 989, "130M")]),
    "first visit": ("11:0:40:+,12:0:20:+", {"contigs": "BETA"}, [(16, "ctg1", 989, "60M")]),
    "second visit": ("10:150:30:+,11:0:40:+", {"contigs": "BETA"}, [(16, "ctg1", 1049, "70M")]),
    "contig at an offset": (INSERTION, {"contigs": "GAMMA"}, [(0, "ctg3", 5370, "68M")]),
    "overhanging a partial contig": (SNP, {"contigs": "GAMMA"}, [(0, "ctg3", 5001, "31S30M")]),
    "rGFA": ("3:30:30:+,6:0:30:+", {"graph": RGFA}, [(0, "chrA", 101, "60M")]),
    "part of a sequence": ("40:0:40:+", {"graph": DUMP}, [(0, "chrI", 1, "10S30M")]),
    "reverse allele item": (
        "10:200:20:+,10:240:20:-",
        {"graph": DUMP, "contigs": "inverted"},
        [(0, "inverted", 201, "40M")],
    ),
}


@pytest.mark.parametrize(("path", "options", "expected"), CASES.values(), ids=CASES)
def test_worked_examples(project, path, options, expected):
    assert places(project(path, **options)) == expected


def test_a_snp_allele_is_a_mismatch_that_remembers_its_path(project):
    (record,) = project(SNP)
    assert (record.tags["NM"], record.tags["MD"]) == ("1", "30A30")
    assert "gp" in record.tags


@pytest.mark.parametrize("path", ["1:170:30:+,2:0:1:+,4:0:30:+", DELETION])
def test_no_path_rides_along_when_the_record_says_it_all(project, path):
    (record,) = project(path)
    assert "gp" not in record.tags


def test_every_piece_names_the_others(project):
    records = project("8:170:30:+,9:0:120:-,10:0:20:+")
    for record in records:
        named = {int(entry.split(",")[1]) for entry in record.tags["SA"].split(";")[:-1]}
        assert named == {other.pos for other in records if other is not record}


@pytest.mark.parametrize(
    ("allele", "cigar"),
    [
        (lambda bases: bases, "100="),
        (lambda bases: bases[:20] + "C" + bases[21:], "50=1X49="),
        (lambda bases: bases[:20] + bases[23:], "50=3D47="),
        (lambda bases: bases[:20] + "CCCC" + bases[20:], "50=4I50="),
    ],
    ids=["same", "mismatch", "deletion", "insertion"],
)
def test_an_allele_is_aligned_to_the_bases_that_it_replaces(project, tmp_path, allele, cigar):
    flanks = read_gfa(PANGENOME).graph
    middle = "GATCCGTTAGCATGGACTTA" + "GTCTAGGCATTCAGCTTGAC"
    bases = [flanks[1][:30], middle, allele(middle), flanks[4][:30]]
    lines = [f"S {number} {each}" for number, each in enumerate(bases, 1)]
    lines += [f"L {pair[0]} + {pair[1]} + 0M" for pair in ("12", "13", "24", "34")]
    graph = write_gfa(tmp_path, *lines, "P ref 1+,2+,4+ *")
    records = project(f"1:0:30:+,3:0:{len(bases[2])}:+,4:0:30:+", graph, eqx=True)
    assert places(records) == [(0, "ref", 1, cigar)]


def test_a_gap_beyond_the_bound_is_an_insertion_and_a_deletion(project, tmp_path):
    flank = "GTTGTGGTTTGTGTTGGGTGTTTTGGTGTG"
    lines = [f"S 1 {flank}", f"S 2 {'A' * 40_000}", f"S 3 {'C' * 30_000}", f"S 4 {flank}"]
    lines += [f"L {pair[0]} + {pair[1]} + 0M" for pair in ("12", "13", "24", "34")]
    graph = write_gfa(tmp_path, *lines, "P ref 1+,2+,4+ *")
    records = project("1:0:30:+,3:0:30000:+,4:0:30:+", graph)
    assert places(records) == [(0, "ref", 1, "30M30000I40000D30M")]


GA4GH_CASES = {
    "SNP": ("1:50:30:+,2:0:1:+,1:81:30:+", [(0, "chr1", 51, "30=1X30=")]),
    "deletion": ("3:4:30:+,3:108:30:+", [(0, "chr2", 5, "30=74D30=")]),
    "insertion": ("3:271:30:+,8:0:30:+,3:301:30:+", [(0, "chr2", 272, "30=30I30=")]),
    "duplication": ("1:46:40:+,1:72:30:+", [(0, "chr1", 47, "40=14I16=")]),
    "translocation": ("3:281:30:+,1:233:57:+,3:311:20:+", [(0, "chr2", 282, "30=57I20=")]),
}


@pytest.mark.parametrize(("path", "expected"), GA4GH_CASES.values(), ids=GA4GH_CASES)
@pytest.mark.parametrize("name", ["graph.db", "graphData_v023.sql"])
def test_the_variants_of_the_ga4gh_example(project, real_data, name, path, expected):
    records = project(path, real_data / "ga4gh" / name, eqx=True, left_align=False)
    assert places(records) == expected


@pytest.mark.parametrize(
    ("case", "gap", "before"), [("deletion", "74D", 34), ("insertion", "30I", 301)]
)
def test_the_gaps_of_the_ga4gh_example_are_left_aligned(project, real_data, case, gap, before):
    bases = oracle.read_fasta(real_data / "ga4gh" / "sequence.fa")
    moved = bases["chr2"][:108] if case == "deletion" else bases["chr2"][:301] + bases["chr2ins1"]
    shift = next(at for at in range(30) if bases["chr2"][before - 1 - at] != moved[-1 - at])
    (record,) = project(GA4GH_CASES[case][0], real_data / "ga4gh" / "graph.db")
    assert record.cigar_text == f"{30 - shift}M{gap}{30 + shift}M"
