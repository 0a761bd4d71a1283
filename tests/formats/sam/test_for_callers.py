"""What callers, counters and markers of duplicates look for in our records, or leave in them."""

import random
from collections import Counter

import pytest

import tagfmt
from tests import generate
from tests.files import (
    Reference,
    all_lines,
    record_lines,
    sam_records,
    tabs,
    tag_records,
    write_lines,
)
from tests.formats.gaf.support import GRAPH, bases_of, convert, cs_of, vg_line
from tests.graph.support import PANGENOME, exact_read, write_gfa
from tests.oracle import flags
from tests.oracle.sequences import reverse_complement

DUPLICATE = 0x400
HEADER = "@SQ SN:chr1 LN:2000"
READ = bases_of(">1", 10, 60)


def converted(path, name, graph=PANGENOME, **options):
    converted.summary = tagfmt.convert(path, path.with_name(name), graph=graph, **options)
    return path.with_name(name)


def sam_of(folder, *lines):
    return write_lines(folder / "in.sam", map(tabs, [HEADER, "@SQ SN:chr2 LN:600", *lines]))


def with_marks(path, column, mark):
    """Set or clear 0x400 as `mark` says of each record's flags."""
    rows = [line.split("\t") for line in all_lines(path)]
    for row in rows:
        if row[0][0] != "@":
            bits = int(row[column])
            row[column] = str(bits & ~DUPLICATE | DUPLICATE * mark(bits))
    return write_lines(path, map("\t".join, rows))


def other(base):
    return "C" if base == "A" else "A"


@pytest.mark.parametrize("kind", ["sam", "bam"])
@pytest.mark.parametrize("bits", [0, 16])
@pytest.mark.parametrize(
    ("cigar", "seq", "score"),
    [
        ("60M", READ, 60),
        ("60M", READ[:30] + other(READ[30]) + READ[31:], 59 - 4),
        ("60M", READ[:30] + "N" + READ[31:], 59 - 1),
        ("30M3I30M", READ[:30] + "GGG" + READ[30:], 60 - 9),
        ("30M80D30M", READ[:30] + bases_of(">1", 120, 30), 60 - 86),
        ("4S60M", "GGGG" + READ, 60),
    ],
)
def test_a_record_is_scored_as_by_bwa(tmp_path, kind, bits, cigar, seq, score):
    tag = converted(sam_of(tmp_path, f"r {bits} chr1 11 60 {cigar} * 0 0 {seq} *"), "r.tag")
    assert sam_records(converted(tag, f"out.{kind}"))[0].tags["AS"] == str(score)


def test_a_kept_score_stands_and_expressions_see_the_inputs_first(tmp_path):
    lines = [vg_line("own", ">1", 10, fields="AS:i:7"), vg_line("none", "<1", 10)]
    kept = convert(tmp_path, lines, "sam", keep_tags=True).records
    assert [each.tags["AS"] for each in kept] == ["7", "30"]
    assert all(line.count("AS:i:") == 1 for line in record_lines(tmp_path / "out.sam"))
    for score, name in ((7, "own"), (30, "none")):
        output = tmp_path / "chosen.sam"
        tagfmt.view(
            tmp_path / "in.gaf", output=output, graph=PANGENOME, expression=f"[AS]=={score}"
        )
        assert [(each.name, each.tags["AS"]) for each in sam_records(output)] == [(name, "30")]


@pytest.mark.parametrize("path", ["1:150:50:+,20:5:40:-", "1:150:50:+,3:0:1:+,4:0:9:+,20:5:40:-"])
def test_each_piece_has_its_own_score_after_a_round_trip(tmp_path, path):
    bam = converted(write_lines(tmp_path / "in.tag", [exact_read(GRAPH, path)]), "first.bam")
    again = converted(converted(bam, "kept.tag", keep_tags=True), "again.bam")
    assert sam_records(again) == sam_records(bam)
    assert sam_records(bam)[1].tags["AS"] == "40"


def secondary_line(step, start, fields=""):
    cs = cs_of(bases_of(">1", 10, 30), step, start)
    return vg_line("r", step, start, mapq=0, cs=cs, fields=f"tp:A:S {fields}")


def hits(records):
    return [(each.tags.get("NH"), each.tags.get("HI")) for each in records]


@pytest.mark.parametrize("kind", ["sam", "bam"])
def test_the_records_of_a_read_with_secondaries_are_counted(tmp_path, kind):
    lines = [secondary_line("<4", 5), vg_line("r", ">1", 10), secondary_line(">15", 60)]
    lines += [secondary_line(">20", 5), vg_line("alone", ">1", 10)]
    records = convert(tmp_path, lines, kind).records
    assert hits(records) == [("3", "2"), ("3", "1"), ("3", "3"), (None, None)]
    assert sam_records(converted(converted(tmp_path / "in.gaf", "via.tag"), "via.sam")) == records


def test_a_kept_count_stands(tmp_path):
    lines = [vg_line("r", ">1", 10, fields="NH:i:9"), secondary_line("<4", 5, "NH:i:9")]
    assert hits(convert(tmp_path, lines, "sam", keep_tags=True).records) == [("9", None)] * 2


def test_without_joins_only_gaf_gains_counts_and_nothing_a_score(tmp_path):
    fasta = Reference.write(tmp_path / "ref.fa", {"a": GRAPH[1], "b": GRAPH[1]}).path
    lines = [f"r 30 0 30 + {contig} 200 10 40 30 30 0 cs:Z::30" for contig in "ab"]
    records = convert(tmp_path, lines, "sam", fasta).records
    assert hits(records) == [("2", "1"), ("2", "2")] and "AS" not in records[0].tags
    back = converted(converted(tmp_path / "out.sam", "via.tag", fasta), "back.sam", fasta)
    assert hits(sam_records(back)) == [(None, None)] * 2


@pytest.mark.parametrize("strands", ["><", "<>"])
def test_tied_fragments_are_shared_out_whole(tmp_path, strands):
    copies = [f"W S {number} c{number} 0 200 >1" for number in range(3)]
    graph = write_gfa(tmp_path, f"S 1 {generate.bases(random.Random(1), 200)}", *copies)
    lines = [
        f"r{n}/{mate + 1} 30 0 30 + {strands[mate]}1 200 10 40 30 30 60 cs:Z::30"
        for n in range(300)
        for mate in range(2)
    ]
    records = convert(tmp_path, lines, "sam", graph, contigs="S").records
    assert all(each.contig == each.next_contig and each.mapq == 0 for each in records)
    shares = Counter(each.contig for each in records)
    assert len(shares) == 3 and min(shares.values()) > 150
    assert convert(tmp_path, lines[::-1], "sam", graph, contigs="S").records == records[::-1]


@pytest.mark.parametrize("bits", [2052, 2068, 260])
@pytest.mark.parametrize("keep_tags", [False, True])
def test_a_further_record_that_is_unmapped_goes(tmp_path, bits, keep_tags):
    empty = f"r {bits} * 0 0 * * 0 0 {READ} *"
    sam = sam_of(tmp_path, empty, f"r 0 chr1 11 60 30M30S * 0 0 {READ} *")
    tag = converted(sam, "out.tag", keep_tags=keep_tags, rejects=tmp_path / "rejects.sam")
    assert len(tag_records(tag)) == 1 and converted.summary.counts == {"empty_record": 1}
    assert record_lines(tmp_path / "rejects.sam") == [tabs(empty)]
    assert tagfmt.validate(sam, graph=PANGENOME).is_valid


@pytest.mark.parametrize("bits", [2048, 272])
def test_the_further_records_of_an_unmapped_read_go(tmp_path, bits):
    lines = [f"r 4 * 0 0 * * 0 0 {READ} *", f"r {bits} chr1 11 60 30M30S * 0 0 {READ} *"]
    (record,) = tag_records(converted(sam_of(tmp_path, *lines), "out.tag", keep_tags=True))
    assert record.has(flags.UNMAPPED)
    assert converted.summary.counts == {"secondary_of_unmapped": 1}


@pytest.mark.parametrize("steps", [(">14", "<15"), ("<16", ">15"), ("<15", ">14")])
@pytest.mark.parametrize("is_marked", [True, False])
def test_the_mate_in_an_insertion_is_a_duplicate_with_its_fragment(tmp_path, steps, is_marked):
    lines = [vg_line(f"x/{n + 1}", step, 60, fields="pd:b:1") for n, step in enumerate(steps)]
    assert sum(each.has(flags.UNMAPPED) for each in convert(tmp_path, lines, "sam").records) == 1
    sam = with_marks(tmp_path / "out.sam", 1, lambda bits: is_marked and not bits & flags.UNMAPPED)
    back = tag_records(converted(sam, "back.tag"))
    assert [(each.has(DUPLICATE), bool(each.path)) for each in back] == [(is_marked, 1)] * 2
    cleared = with_marks(converted(tmp_path / "back.tag", "again.sam"), 1, lambda bits: False)
    assert not any(each.has(DUPLICATE) for each in tag_records(converted(cleared, "end.tag")))
    assert not converted.summary.counts


@pytest.mark.parametrize("was_marked", [True, False])
def test_a_mark_changed_on_a_line_holds_for_all_its_records(tmp_path, was_marked):
    rest = reverse_complement(bases_of(">20", 10, 30))
    first, second = (1024, 2064) if was_marked else (0, 3088)
    sam = sam_of(
        tmp_path,
        f"r {first} chr1 11 60 60M30S * 0 0 {READ}{rest} *",
        f"r {second} chr2 11 60 30M60H * 0 0 {reverse_complement(rest)} *",
    )
    tag = converted(sam, "kept.tag", keep_tags=True)
    assert [each.flags for each in sam_records(converted(tag, "same.sam"))] == [first, second]
    changed = converted(with_marks(tag, 2, lambda bits: not was_marked), "changed.sam")
    assert [each.has(DUPLICATE) for each in sam_records(changed)] == [not was_marked] * 2
    assert not converted.summary.counts
