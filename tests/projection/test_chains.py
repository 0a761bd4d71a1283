"""What makes one record and what several: copies, loops, inversions and chimeras."""

import pytest

from tests.oracle import flags
from tests.projection.scene import LEFT, RIGHT, bases


def unslidable(size, seed=0):
    """Between LEFT and RIGHT."""
    return "C" + bases(size - 2, seed) + "G"


@pytest.mark.parametrize(
    ("unit", "turns", "more"),
    [(2, 1, 1), (3, 5, 1), (3, 5, 20), (4, 20, 25), (60, 1, 1), (70, 2, 3), (3, 100, 1)],
)
def test_more_turns_of_a_loop_are_an_insertion(scene, unit, turns, more):
    scene.lay([LEFT, "C" + bases(unit - 2) + "G", RIGHT], [1, *[2] * turns, 3], [2, 2])
    assert scene.cigars(1, *[2] * (turns + more), 3) == [f"400M{unit * more}I{unit * turns + 400}M"]


def test_a_read_that_ends_in_extra_turns_has_one_record(scene):
    scene.lay([LEFT, "CAG", RIGHT], [1, *[2] * 10, 3])
    assert scene.cigars(1, *[2] * 20) == ["430M30S"]
    assert scene.cigars(*[2] * 20, 3) == ["30S430M"]


def test_a_long_jump_back_still_splits(scene):
    scene.lay([LEFT, RIGHT], [1, 2], [2, 1])
    assert scene.cigars((2, 300, 400), (1, 0, 60)) == ["100H60M", "100M60S"]


@pytest.mark.parametrize(("middle", "edits"), [("A", "1"), ("AAC", "3"), ("ACGT", "0")])
def test_a_short_reversed_stretch_is_a_difference(scene, middle, edits):
    scene.lay([LEFT, middle, RIGHT], [1, 2, 3], [1, -2, 3])
    (record,) = scene.records(1, -2, 3)
    assert (record.cigar_text, record.tags["NM"]) == (f"{800 + len(middle)}M", edits)
    assert scene.cigars(1, (-2, 0, 1)) == ["401M"]


def test_a_few_bases_from_further_on_are_an_insertion(scene):
    scene.lay([LEFT, RIGHT, bases(500), "CAGCAGGACG"], [1, 2, 3, 4], [1, 4, 2])
    assert scene.cigars(1, 4, 2) == ["400M10I400M"]


@pytest.mark.parametrize("size", [20, 60, 700, 12_000])
@pytest.mark.parametrize("distance", [30, 1500, 38_000, 150_000])
@pytest.mark.parametrize("strand", [1, -1])
@pytest.mark.parametrize("contig", [(1, 2, 3, 4), (4, 3, 1, 2), (1, 2)])
def test_a_copy_from_anywhere_is_an_insertion(scene, size, distance, strand, contig):
    lines = [f"W R 0 c 0 * {''.join(f'>{step}' for step in contig)}"]
    lines += [] if 4 in contig else ["W R 0 other 0 * >3>4"]
    segments = [LEFT, RIGHT, bases(distance), unslidable(size)]
    scene.lay(segments, contig, [1, 4 * strand, 2], contigs=lines)
    assert scene.cigars(1, 4 * strand, 2) == [f"400M{size}I400M"]


@pytest.mark.parametrize("strand", [1, -1])
@pytest.mark.parametrize("contig", [(1, 2, 3, 4, 5), (5, 4, 3, 1, 2)])
def test_a_read_that_ends_in_a_copy_is_clipped_there(scene, strand, contig):
    segments = [LEFT, RIGHT, bases(300), unslidable(300), bases(100)]
    scene.lay(segments, contig, [1, 4 * strand, 2])
    assert scene.cigars(1, (4 * strand, 0, 200)) == ["400M200S"]
    assert scene.cigars((4 * strand, 100, 300), 2) == ["200S400M"]


def test_a_copy_that_no_such_read_could_span_may_be_two_other_variants(scene):
    """A deletion and a duplication that start at one base. Neither reading is lost."""
    scene.lay([LEFT, RIGHT, unslidable(3000), bases(100)], [1, 2, 3, 4], [1, 3, 2])
    assert scene.cigars(1, (3, 0, 200)) == ["400H200M", "400M200S"]


def test_a_copy_that_replaces_much_has_its_own_record(scene):
    contigs = ["W R 0 c 0 * >1>2>3", "W R 0 other 0 * >4"]
    scene.lay([LEFT, bases(6000), RIGHT, bases(800)], [1, 2, 3], [1, 4, 3], contigs=contigs)
    assert scene.cigars(1, 4, 3) == ["1200H400M", "400M1200H", "400S800M400S"]


def test_each_turn_of_a_circular_contig_is_a_record(scene):
    scene.lay([bases(500)], [1], [1, 1])
    assert len(scene.records(*[1] * 12)) == 12


def test_a_read_that_goes_on_past_a_copys_source_has_a_deletion(scene):
    segments = [LEFT, RIGHT + "A", unslidable(60), bases(100)]
    scene.lay(segments, [1, 2, 3, 4], [1, 3, 2])
    assert scene.cigars(1, 3, 4) == ["400M401D160M"]


def test_sources_that_touch_do_not_confuse_their_copies(scene):
    segments = [LEFT, RIGHT, LEFT[::-1], RIGHT[::-1], unslidable(60), unslidable(200)]
    scene.lay(segments, [1, 2, 3, 4, 5, 6], [1, 5, 2], [3, 6, 4])
    assert scene.cigars(1, 5, 2) == ["400M60I400M"]
    assert scene.cigars(3, 6, 4) == ["400M200I400M"]


@pytest.mark.parametrize(
    ("unit", "turns", "more"),
    [(100, 1, 11), (4, 1, 3000), (37, 12, 700), (1500, 1, 1), (3000, 1, 2), (400, 7, 6)],
)
def test_an_expansion_of_any_size_is_an_insertion(scene, unit, turns, more):
    scene.lay([LEFT, unslidable(unit), RIGHT], [1, *[2] * turns, 3], [2, 2])
    assert scene.cigars(1, *[2] * (turns + more), 3) == [f"400M{unit * more}I{unit * turns + 400}M"]


@pytest.mark.parametrize(("unit", "turns"), [(100, 1), (100, 8), (7, 3)])
def test_a_read_that_ends_in_an_expansion_does_not_guess_its_size(scene, unit, turns):
    scene.lay([LEFT, unslidable(unit), RIGHT], [1, *[2] * turns, 3], [2, 2])
    aligned, clipped = 400 + unit * turns, unit * (45 - turns)
    assert scene.cigars(1, *[2] * 45) == [f"{aligned}M{clipped}S"]
    assert scene.cigars(*[2] * 45, 3) == [f"{clipped}S{aligned}M"]


@pytest.mark.parametrize("turns", [1, 6])
def test_errors_in_a_loop_do_not_move_its_insertion(scene, turns):
    scene.lay([LEFT, unslidable(200), RIGHT], [1, *[2] * turns, 3], [2, 2])
    steps = [1, 2, (2, 0, 90), (2, 91, 200), 2, (2, 0, 199), *[2] * (turns + 3), 3]
    assert scene.cigars(*steps) == [f"400M1398I{200 * turns + 400}M"]


def test_a_long_duplication_is_split_whether_or_not_the_read_spans_it(scene):
    scene.lay([LEFT, unslidable(2500), RIGHT], [1, 2, 3], [2, 2])
    assert scene.cigars(1, 2, 2, 3) == ["2900H2900M", "2900M2900S"]
    assert scene.cigars(1, 2, (2, 0, 100)) == ["2900H100M", "2900M100S"]


@pytest.mark.parametrize("size", [50, 300, 10_000])
def test_an_inversion_is_three_records(scene, size):
    scene.lay([LEFT, "A" + bases(size - 2) + "A", RIGHT], [1, 2, 3], [1, -2, 3])
    records = sorted(scene.records(1, -2, 3), key=lambda each: each.pos)
    assert [(each.pos, each.end) for each in records] == [
        (1, 400),
        (401, 400 + size),
        (401 + size, 800 + size),
    ]
    assert len({each.has(flags.REVERSE) for each in records[1:]}) == 2


@pytest.mark.parametrize("size", [50, 5000, 99_000])
def test_a_jump_along_a_join_is_a_deletion(scene, size):
    scene.lay([LEFT, unslidable(size), RIGHT], [1, 2, 3], [1, 3])
    assert scene.cigars((1, 370, 400), (3, 0, 25)) == [f"30M{size}D25M"]


def test_a_jump_that_is_no_join_must_be_paid_for(scene):
    scene.lay([LEFT, unslidable(300), RIGHT], [1, 2, 3])
    assert scene.cigars((1, 310, 400), (3, 0, 60)) == ["90H60M", "90M60S"]
    assert scene.cigars(1, 3) == ["400M300D400M"]


def test_bases_that_lie_elsewhere_do_not_pay(scene):
    contigs = ["W R 0 c 0 * >1>2>3", "W R 0 other 0 * >4"]
    scene.lay([LEFT, unslidable(300), RIGHT, bases(2000)], [1, 2, 3], contigs=contigs)
    assert len(scene.records(1, (3, 0, 40), 4)) == 3


def test_a_chimera_may_break_in_an_allele(scene):
    scene.lay([LEFT, "A", "C", bases(3000), RIGHT], [1, 2, 4, 5], [1, 3, 4])
    assert len(scene.records((1, 310, 400), 3, (5, 20, 80))) == 2


@pytest.mark.parametrize("intron", [120_004, 2_000_000])
def test_an_intron_may_be_long(scene, intron):
    scene.lay([LEFT, "GT" + "C" * (intron - 4) + "AG", RIGHT], [1, 2, 3], [1, 3])
    assert scene.cigars((1, 350, 400), (3, 0, 50), min_intron=20) == [f"50M{intron}N50M"]
    assert scene.cigars((1, 310, 400), (3, 0, 10), min_intron=20) == [f"90M{intron}N10M"]
    assert len(scene.records(1, 3, min_intron=20, max_gap=100_000)) == 2


@pytest.mark.parametrize(
    ("filled", "unknown", "gap"),
    [(700, 100, "600I500M"), (30_000, 10_000, "20000I10400M"), (700, 50_000, "49300D1100M")],
)
def test_bases_that_fill_a_gap_in_the_assembly_are_aligned_to_it(scene, filled, unknown, gap):
    scene.lay([LEFT, "N" * unknown, unslidable(filled), RIGHT], [1, 2, 4], [1, 3, 4])
    assert scene.cigars(1, 3, 4) == [f"400M{gap}"]
    assert "unaligned_allele" not in scene.summary.counts


def test_very_many_jumps_in_one_read(scene):
    """In quadratic time, this would not finish."""
    scene.lay([LEFT, "CAG", unslidable(25), RIGHT], [1, 2, 3, 4], [2, 2])
    assert scene.cigars(1, *[2] * 60_001, 3, 4) == ["400M180000I428M"]
