"""Counting minigraph's lines, which may have no CIGAR or a backwards one, without their reads."""

import random

import pytest

import tagfmt
from tests import generate
from tests.files import record_lines, tabs, write_lines
from tests.oracle.sequences import reverse_complement
from tests.tools import run

CHR = generate.bases(random.Random(3), 300)
SEGMENTS = {1: CHR[:100], 2: CHR[100], 3: "A" if CHR[100] != "A" else "C", 4: CHR[101:]}
REST = ["L 1 + 2 + 0M", "L 1 + 3 + 0M", "L 2 + 4 + 0M", "L 3 + 4 + 0M", "P c 1+,2+,4+ *"]


@pytest.fixture
def files(tmp_path):
    def written(*lines, has_bases=True):
        segments = (
            f"S {id} {bases if has_bases else '*'} LN:i:{len(bases)}"
            for id, bases in SEGMENTS.items()
        )
        graph = write_lines(tmp_path / "g.gfa", map(tabs, [*segments, *REST]))
        return write_lines(tmp_path / "in.gaf", map(tabs, lines)), graph

    return written


def depth(gaf, graph, by, **options):
    tagfmt.depth(gaf, gaf.with_suffix(".out"), graph=graph, by=by, **options)
    return [row.split() for row in record_lines(gaf.with_suffix(".out"))]


def bases_by_sequence(*files, **options):
    return {int(row[0]): int(row[2]) for row in depth(*files, "sequence", **options)}


PLACES = ["+ >1>3>4 300 60 141", "+ <4<3<1 300 159 240", "- >1>3>4 300 60 141"]


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("in_read", [70, 81, 90])
def test_a_line_without_edits_covers_its_path(files, place, in_read):
    given = files(f"r 100 5 {5 + in_read} {place} 60 90 60 tp:A:P")
    assert bases_by_sequence(*given) == {1: 40, 3: 1, 4: 40}
    assert [(row[0], row[3], row[6]) for row in depth(*given, "join")] == [
        ("1", "3", "1"),
        ("3", "4", "1"),
    ]
    assert depth(*given, "contig") == [["c", "60", "141", "1"]]
    stats = tagfmt.stats(given[0], graph=given[1])
    assert (stats.bases, stats.clipped_bases) == (100, 100 - in_read)
    assert (stats.aligned_bases, stats.matching_bases) == (min(in_read, 81), None)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("has_reads", [False, True])
def test_each_piece_covers_its_path_and_a_secondary_none(files, tmp_path, order, has_reads):
    lines = [
        "r 100 0 50 + >1 100 10 90 50 80 60 tp:A:P",
        "r 100 50 100 + <4 199 0 70 50 70 60 tp:A:P",
        "r 100 0 50 + >4 199 0 60 40 60 0 tp:A:S",
    ]
    reads = [write_lines(tmp_path / "r.fa", [">r", "ACGT" * 25])] * has_reads
    assert bases_by_sequence(*files(*lines[::order]), reads=reads) == {1: 80, 4: 70}


def test_unseen_deletions_are_told_and_edits_are_never_made_up_for_output(files, tmp_path):
    gaf, graph = files(f"r 70 0 70 {PLACES[0]} 60 81 60")
    for command in ("depth", "stats"):
        assert "deletions and mismatches are unseen" in run(command, gaf, "-g", graph).stderr
    reads = write_lines(tmp_path / "r.fa", [">r", CHR[:70]])
    for job in (
        lambda: tagfmt.convert(gaf, tmp_path / "out.tag", graph=graph, reads=reads),
        lambda: depth(gaf, graph, "base", matches_only=True, reads=reads),
        lambda: depth(gaf, graph, "base", expression="identity > 0.5"),
    ):
        with pytest.raises(tagfmt.DataError, match="align with -c"):
            job()


MINUS = "r 117 0 60 - c 300 0 60 60 60 60 tp:A:P cg:Z:60= ds:Z::60"
LOST = CHR[160:163].lower()
FORWARDS = f"cg:Z:10=3D47= ds:Z::10-[{LOST[0]}]{LOST[1:]}:47"
BACKWARDS = f"cg:Z:47=3D10= ds:Z::47-{reverse_complement(LOST.upper()).lower()}:10"


def offsets_on_4(*files):
    return [int(row[1]) for row in depth(*files, "base") if row[0] == "4"]


AROUND_THE_GAP = [*range(49, 59), *range(62, 109)]


@pytest.mark.parametrize("edits", [FORWARDS, BACKWARDS])
@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("before", [[], [MINUS]])
def test_the_letters_in_ds_tell_which_way_cg_runs(files, edits, strand, before):
    gaf, graph = files(*before, f"r 117 60 117 {strand} c 300 150 210 57 60 60 tp:A:P {edits}")
    assert offsets_on_4(gaf, graph) == AROUND_THE_GAP
    assert tagfmt.validate(gaf, graph=graph).counts["backward-edits"] == (edits == BACKWARDS)


@pytest.mark.parametrize(("before", "edits"), [([], FORWARDS), ([MINUS], BACKWARDS)])
def test_where_letters_cannot_tell_the_order_of_lines_does(files, before, edits):
    line = f"r 117 60 117 + c 300 150 210 57 60 60 tp:A:P {edits}"
    assert offsets_on_4(*files(*before, line, has_bases=False)) == AROUND_THE_GAP
