"""Repeated places, long alleles, splice sites and holes, on both strands and at several sizes."""

import pytest

import tagfmt
from tests import oracle
from tests.files import sam_records
from tests.oracle import flags
from tests.projection.scene import LEFT, RIGHT, bases, other_than


def test_the_mate_chooses_the_copy(scene):
    scene.lay([LEFT, bases(400, 2), bases(2000), RIGHT], [1, 2, 3, 2, 4])
    for forward, backward in ([(2, 200, 300)], [(4, 50, 150)]), ([(1, 300, 400)], [(2, 150, 250)]):
        records = scene.pair(forward, backward)
        assert [(each.mapq, each.tlen) for each in records] == [(60, 350), (60, -350)]
        assert all(each.has(flags.PROPER) for each in records)


def test_the_mate_chooses_the_contig(scene):
    contigs = ["W R 0 a 0 * >1>2", "W R 0 b 0 * >2>3"]
    scene.lay([LEFT, bases(400, 2), RIGHT], [1, 2, 3], contigs=contigs)
    records = scene.pair([(2, 200, 300)], [(3, 50, 150)], contigs="R")
    assert [(each.contig, each.mapq) for each in records] == [("b", 60)] * 2


def test_a_tie_that_stays_has_no_confidence(scene):
    scene.lay([LEFT, bases(400, 2), bases(2000), RIGHT], [1, 2, 3, 2, 4])
    assert [each.mapq for each in scene.records((2, 0, 100))] == [0]
    assert scene.summary.counts["tied_copy"] == 1
    assert [each.mapq for each in scene.records((2, 300, 400), (4, 0, 1))] == [60]
    both = scene.pair([(2, 0, 100)], [(2, 300, 400)])
    assert [(each.mapq, each.tags["MQ"], abs(each.tlen)) for each in both] == [(0, "0", 400)] * 2


def test_the_mate_chooses_among_very_many_copies(scene):
    spacers = [bases(300, seed) for seed in range(80)]
    scene.lay([LEFT, *spacers], [step for number in range(2, 82) for step in (1, number)])
    records = scene.pair([(1, 200, 300)], [(80, 50, 150)])
    assert [(each.mapq, each.tlen) for each in records] == [(60, 350), (60, -350)]


def test_each_record_has_its_own_tie(scene):
    contigs = ["W R 0 a 0 * >1>2>1", "W R 0 b 0 * >3"]
    scene.lay([LEFT, bases(500), RIGHT], [1, 2, 1, 3], contigs=contigs)
    records = scene.records((1, 300, 400), (3, 0, 50))
    assert sorted((each.contig, each.mapq) for each in records) == [("a", 0), ("b", 60)]


def long_alleles(size):
    """With a deletion, a SNP and an insertion, none of which can slide."""
    parts = [bases(size // 4, seed)[:-1] + "T" for seed in range(4)]
    return "ACG".join([parts[0], "A".join(parts[1:3])]) + parts[3], "".join(
        [parts[0], parts[1], "C", parts[2], "GG", parts[3]]
    )


@pytest.mark.parametrize("size", [400, 1600, 80_000])
def test_a_long_allele_is_aligned_to_what_it_replaces(scene, size):
    scene.lay([LEFT, *long_alleles(size), RIGHT], [1, 2, 4], [1, 3, 4])
    quarter = size // 4
    middle = f"3D{2 * quarter + 1}M2I"
    assert scene.cigars(1, 3, 4) == [f"{400 + quarter}M{middle}{quarter + 400}M"]
    assert scene.cigars(1, (3, 0, size - 20)) == [f"{400 + quarter}M{middle}{quarter - 23}M"]
    assert scene.cigars((3, 20, None), 4) == [f"{quarter - 20}M{middle}{quarter + 400}M"]


@pytest.mark.parametrize("direction", [1, -1])
def test_a_read_within_a_long_allele_lies_on_what_that_replaces(scene, direction):
    replaced, allele = long_alleles(1600)
    halves = [
        allele[:300],
        allele[300:] if direction > 0 else oracle.reverse_complement(allele[300:]),
    ]
    scene.lay([LEFT, replaced, RIGHT, *halves], [1, 2, 3], [1, 4, 5 * direction, 3])
    (record,) = scene.records((5 * direction, 50, 200))
    assert (record.pos, record.cigar_text, record.mapq) == (751, "50M3D100M", 60)


def test_a_long_allele_is_neither_an_intron_nor_a_long_jump(scene):
    scene.lay([LEFT, *long_alleles(1600), RIGHT], [1, 2, 4], [1, 3, 4])
    assert scene.cigars(1, 3, 4, min_intron=20, max_gap=1000) == ["800M3D801M2I800M"]


def test_an_allele_is_found_beyond_a_long_deletion_within_it(scene):
    kept = "C" + bases(300, 3)
    scene.lay([LEFT, "A" + bases(700) + "A" + kept, kept, RIGHT], [1, 2, 4], [1, 3, 4])
    assert scene.cigars((1, 375, 400), (3, 0, 125)) == ["25M702D125M"]
    assert scene.cigars((1, 399, 400), (3, 0, 149)) == ["150M"]


def test_an_inversion_spelled_as_its_own_allele(scene):
    middle = "A" + bases(1000) + "A"
    scene.lay([LEFT, middle, oracle.reverse_complement(middle), RIGHT], [1, 2, 4], [1, 3, 4])
    assert scene.cigars(1, 3, 4) == ["1402H400M", "400M1402H", "400S1002M400S"]


def test_a_gap_in_an_allele_beside_an_intron(scene):
    end = bases(19) + "T"
    segments = [LEFT, "CG" + end, "GT" + bases(500) + "AG", RIGHT, end]
    scene.lay(segments, [1, 2, 3, 4], [1, 5, 4])
    assert scene.cigars(1, 5, 4, min_intron=20) == ["400M2D20M504N400M"]


def test_long_tandem_repeats_need_no_seeds(scene):
    unit = bases(37)
    changed = other_than(unit[0]) + unit[1:]
    allele = unit * 5 + changed + unit * 90 + changed + unit * 3
    scene.lay([LEFT, unit * 100, allele, RIGHT], [1, 2, 4], [1, 3, 4])
    (record,) = scene.records(1, 3, 4)
    assert (record.cigar_text, record.tags["NM"]) == ("4500M", "2")


def test_an_allele_with_three_bases_in_four_alike_is_aligned(scene):
    middle = bases(201)
    allele = "".join(base if at % 4 else other_than(base) for at, base in enumerate(middle))
    scene.lay([LEFT, middle, allele, RIGHT], [1, 2, 4], [1, 3, 4])
    (record,) = scene.records(1, 3, 4)
    assert "unaligned_allele" not in scene.summary.counts
    assert int(record.tags["NM"]) <= 55


@pytest.mark.parametrize("size", [300, 3000])
def test_unlike_alleles_are_counted(scene, size):
    alleles = [end + bases(size - 2, end) + end for end in "AC"]
    scene.lay([LEFT, *alleles, RIGHT], [1, 2, 4], [1, 3, 4])
    assert scene.cigars(1, 3, 4) == [f"400M{size}I{size}D400M"]
    assert scene.summary.counts["unaligned_allele"] == 1


@pytest.mark.parametrize("ends", [("GT", "AG"), ("CT", "AC"), ("AA", "CC")])
@pytest.mark.parametrize("steps", [(1, 6, 4, 5), (1, 2, 7, 5)])
def test_a_snp_beside_an_intron(scene, ends, steps):
    """Each SNP's base is also that at the intron's other end."""
    intron = bases(500).join(ends)
    scene.lay([LEFT, "T", intron, "T", RIGHT, intron[-1], intron[0]], [1, 2, 3, 4, 5], steps)
    (record,) = scene.records(*steps, min_intron=20)
    assert (record.cigar_text, record.tags["NM"]) == ("401M504N401M", "1")


def test_nothing_is_aligned_where_the_graph_lacks_the_contig(scene):
    contigs = ["W R 0 c 0 * >1", "W R 0 c 1000 * >3"]
    scene.lay([LEFT, bases(200), RIGHT], [1, 2, 3], [1, 3], contigs=contigs)
    records = scene.records(1, 2, 3)
    assert sorted((each.pos, each.end, each.tags["MD"]) for each in records) == [
        (1, 400, "400"),
        (1001, 1400, "400"),
    ]
    (record,) = scene.records(1, 3)
    assert (record.cigar_text, record.tags["NM"], "MD" in record.tags) == (
        "400M600D400M",
        "600",
        False,
    )


@pytest.mark.parametrize(("anchored", "cigar"), [(0, "*"), (1, "*"), (5, "*"), (25, "25M125S")])
def test_too_little_on_the_contig_is_unmapped(scene, anchored, cigar):
    scene.lay([LEFT, "GGG" + bases(900), RIGHT], [1, 3], [1, 2, 3])
    assert scene.cigars(*[(1, 400 - anchored, 400)][:anchored], (2, 0, 150 - anchored)) == [cigar]


@pytest.mark.parametrize(("flank", "cigar"), [(1, "20S130M"), (4, "23S130M"), (25, "25M19I130M")])
def test_no_gap_beside_an_end_that_cannot_pay_for_it(scene, flank, cigar):
    scene.lay([LEFT, "G" + bases(15) + "GGG", RIGHT], [1, 3], [1, 2, 3])
    assert scene.cigars((1, 400 - flank, 400), 2, (3, 0, 130)) == [cigar]


def test_a_cut_end_gets_no_false_gap(scene):
    scene.lay([LEFT + "GGACCT", "AAAAAGGACCTA", "C" + RIGHT], [1, 2, 3], [1, 3])
    assert scene.cigars((1, 400, 406), (3, 0, 100)) == ["6S100M"]


@pytest.mark.parametrize(
    ("backward", "options", "is_proper"),
    [
        ((2, 100, 200), {}, True),
        ((-2, 100, 200), {}, False),
        ((1, 0, 100), {}, False),
        ((3, 0, 100), {}, False),
        ((3, 0, 100), {"max_fragment": 4000}, True),
        ((3, 0, 100), {"min_intron": 50}, True),
        ((2, 100, 200), {"max_fragment": 200}, False),
    ],
)
def test_a_proper_pair_faces_inwards_within_reach(scene, backward, options, is_proper):
    scene.lay([LEFT, bases(3000), RIGHT], [1, 2, 3], [1, 3], [1, -2, 3])
    records = scene.pair([(1, 200, 300)], [backward], **options)
    assert [each.has(flags.PROPER) for each in records] == [is_proper] * 2


def test_without_joins_the_aligners_word_stands(scene):
    scene.lay([bases(5000)], [1])
    assert all(each.has(flags.PROPER) for each in scene.pair([(1, 0, 5)], [(-1, 0, 100)]))


def test_giraffes_reads_seldom_end_just_beyond_a_gap(real_data, tmp_path):
    def short_ends(path):
        bodies = ([op for op in each.cigar if op[1] not in "SH"] for each in sam_records(path))
        return sum(len(body) > 1 and min(body[0][0], body[-1][0]) < 5 for body in bodies)

    folder, ours = real_data / "giraffe", tmp_path / "out.bam"
    tagfmt.convert(folder / "reads.gam", ours, graph=folder / "graph.gbz", contigs="GRCh38")
    assert short_ends(ours) <= short_ends(folder / "surject.bam")
