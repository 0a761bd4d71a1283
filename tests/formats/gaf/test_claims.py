"""What a line of GAF claims is held against the graph and the read: repaired, or refused."""

import json
import random
import resource

import pytest

import tagfmt
from tests import generate
from tests.files import Reference, all_lines, record_lines, tabs, write_lines
from tests.formats.gaf.support import GRAPH, as_read, bases_of, convert, vg_line
from tests.graph.support import PANGENOME
from tests.oracle import flags
from tests.oracle.gaf import as_sequenced
from tests.oracle.sequences import reverse_complement
from tests.tools import outside, run

STEPS = [">1", "<1"]
CHR1 = GRAPH[1]  # its first 200 bases


def other_than(base):
    return "C" if base == "A" else "A"


def mutated(read, at):
    return read[:at] + other_than(read[at]) + read[at + 1 :]


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("end", ["39", "41", "0", "-3", "9999", "*"])
def test_a_wrong_path_end_from_vg_is_repaired(tmp_path, step, end):
    right = convert(tmp_path, [vg_line("r", step, 10)])
    found = convert(tmp_path, [vg_line("r", step, 10).replace(" 10 40 ", f" 10 {end} ")])
    assert found.records == right.records
    assert (found.summary.counts["wrong_path_end"], right.summary.counts) == (1, {})


def test_a_last_node_that_holds_only_a_clip_is_no_part_of_the_path(tmp_path):
    line = "r 12 0 12 + >1>2 201 190 201 10 12 60 cs:Z::10+GG"
    assert as_read(convert(tmp_path, [line]).records[0]) == ("1:190:10:+", "10=2S")


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("edit", ["*{}N:19", "-{}:20", "={}:19"])
def test_letters_of_another_graph_are_refused(tmp_path, step, edit):
    def line(letter):
        return vg_line("r", step, 10, cs=":10" + edit.format(letter))

    letter = bases_of(step, 20, 1)
    assert len(convert(tmp_path, [line(letter)]).records) == 1
    with pytest.raises(tagfmt.DataError, match=r"base 11 .*node IDs.*segment names"):
        convert(tmp_path, [line(other_than(letter))])


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("edits", ["cs:Z::30", "cg:Z:30=", "NM:i:0 cg:Z:30M", "ds:Z::30"])
def test_a_read_that_is_not_the_lines_is_refused(tmp_path, step, edits):
    line, read = vg_line("r", step, 10).replace("cs:Z::30", edits), bases_of(step, 10, 30)
    assert convert(tmp_path, [line], reads=[("r", read)]).reads == [read]
    with pytest.raises(tagfmt.DataError, match="contradict the read at 1 of its 30"):
        convert(tmp_path, [line], reads=[("r", mutated(read, 7))])


@pytest.mark.parametrize("edits", ["cs:Z::10+GG:8", "cs:Z::10*{}T:9", "cg:Z:5=1X14="])
def test_insertions_and_mismatches_are_held_against_the_read_too(tmp_path, edits):
    read, end = CHR1[10:20] + "AA" + CHR1[22:30], 28 if "+" in edits else 30
    line = f"r 20 0 20 + >1 200 10 {end} 19 20 60 {edits.format(CHR1[20])}"
    read = CHR1[10:30] if "X" in edits else read
    with pytest.raises(tagfmt.DataError, match="contradict"):
        convert(tmp_path, [line], reads=[("r", read)])


def test_under_m_without_nm_too_few_matches_are_counted(tmp_path):
    line = "r 20 0 20 + >1 200 10 30 20 20 60 cg:Z:20M"
    found = convert(tmp_path, [line], reads=[("r", mutated(CHR1[10:30], 3))])
    assert found.summary.counts == {"fewer_matches": 1}


def test_an_ambiguous_base_contradicts_nothing_and_stays(tmp_path):
    read = CHR1[10:15] + "R" + CHR1[16:30]
    for edits in (f"cs:Z::5*{CHR1[15].lower()}n:14", "cg:Z:20="):
        found = convert(
            tmp_path, [f"r 20 0 20 + >1 200 10 30 20 20 60 {edits}"], reads=[("r", read)]
        )
        assert (found.reads, found.summary.counts) == ([read], {"ambiguous_match": 1})


def test_a_match_with_an_ambiguous_graph_base_spells_n(tmp_path):
    fasta = Reference.write(tmp_path / "ref.fa", {"c": "ACGTRNACGT"}).path
    found = convert(tmp_path, ["r 10 0 10 + c 10 0 10 10 10 60 cs:Z::10"], graph=fasta)
    assert found.reads == ["ACGTNNACGT"]


@pytest.mark.parametrize("names", [("p", "p"), ("p/1", "p/2")])
def test_swapped_reads_are_named_as_the_cause(tmp_path, names):
    lines = [vg_line("p", ">1", 10, fields="fn:Z:p"), vg_line("p", "<4", 5, fields="fp:Z:p")]
    reads = [bases_of(">1", 10, 30), bases_of("<4", 5, 30)]
    assert convert(tmp_path, lines, reads=list(zip(names, reads, strict=True))).reads == reads
    with pytest.raises(tagfmt.DataError, match="swapped"):
        convert(tmp_path, lines, reads=list(zip(names, reads[::-1], strict=True)))


@pytest.mark.parametrize(("cg", "turned"), [("10=3D47=", 0), ("47=3D10=", 1)])
def test_cg_on_a_minus_line_is_turned_where_only_that_fits(tmp_path, cg, turned):
    read = reverse_complement(CHR1[100:110] + CHR1[113:160])
    line = f"r 57 0 57 - chr1 2000 100 160 57 60 60 tp:A:P NM:i:3 cg:Z:{cg}"
    found = convert(tmp_path, [line], reads=[("r", read)])
    assert as_read(found.records[0]) == ("1:113:47:-,1:100:10:-", "57=")
    assert found.summary.counts["backward_edits"] == turned


AFTER_MINUS = [
    "r 117 0 60 - chr1 2000 0 60 60 60 60 tp:A:P cg:Z:60=",
    "r 117 60 117 + chr1 2000 100 160 57 60 60 tp:A:P cg:Z:47=3D10=",
]


@pytest.mark.parametrize("order", [1, -1])
def test_cg_after_a_minus_line_is_turned_too(tmp_path, order):
    read = reverse_complement(CHR1[:60]) + CHR1[100:110] + CHR1[113:160]
    found = convert(tmp_path, AFTER_MINUS[::order], reads=[("r", read)])
    assert as_read(found.records[0]) == ("1:0:60:-,1:100:10:+,1:113:47:+", "117=")


def test_a_cg_that_may_be_backwards_spells_no_bases(tmp_path):
    with pytest.raises(tagfmt.DataError, match="--reads"):
        convert(tmp_path, AFTER_MINUS)


@pytest.mark.parametrize("step", [">4", "<4"])
@pytest.mark.parametrize("first", [True, False])
def test_the_pieces_in_sa_join_their_line(tmp_path, step, first):
    own, other = CHR1[:15], bases_of(step, 20, 10)
    cs, cigar = (f":15+{other}", "15S10=") if first else (f"+{other}:15", "10=15S")
    line = f"s 25 0 25 + >1 200 0 15 15 25 60 cs:Z:{cs} sa:Z:{step},20,{cigar},7,15;"
    found = convert(tmp_path, [line], keep_tags=True)
    parts = ["1:0:15:+", "4:20:10:+" if step == ">4" else "4:169:10:-"]
    assert as_read(found.records[0]) == (",".join(parts if first else parts[::-1]), "25=")
    assert found.reads == [own + other if first else other + own]
    assert (found.records[0].mapq, found.records[0].fields) == ("60", ())


def test_sa_may_have_several_pieces_with_edits_and_a_node_named_twice(tmp_path):
    second, third = GRAPH[4][189:199] + GRAPH[5][:5], mutated(GRAPH[8][:4] + GRAPH[8][6:12], 1)
    pieces = ">4>4>5,189,15S15=10S,60,15;>8,0,30S1=1X2=2D6=,60,9;"
    line = f"s 40 0 40 + >1 200 0 15 15 40 60 cs:Z::15+{second}{third} sa:Z:{pieces}"
    assert as_read(convert(tmp_path, [line]).records[0]) == (
        "1:0:15:+,4:189:10:+,5:0:5:+,8:0:4:+,8:6:6:+",
        "31=1X8=",
    )


def test_a_piece_in_sa_that_does_not_fit_is_refused(tmp_path):
    line = f"s 25 0 25 + >1 200 0 15 15 25 60 cs:Z::15+{GRAPH[4][:10]} sa:Z:>4,9,15S10=,7,15;"
    with pytest.raises(tagfmt.DataError, match="contradict"):
        convert(tmp_path, [line])


@pytest.mark.parametrize("qualities", ["ABCDEFGHIJ", "-----ABCDEFGHIJ+++"])
def test_a_lone_piece_is_hard_clipped(tmp_path, qualities):
    line = f"r 18 5 15 + >1 200 0 10 10 10 60 cs:Z::10 fi:i:2 bq:Z:{qualities}"
    [record] = convert(tmp_path, [line]).records
    assert (as_read(record)[1], *as_sequenced(record)) == ("5H10=3H", CHR1[:10], "ABCDEFGHIJ")
    whole = convert(tmp_path, [line], reads=[("r", f"TTTTT{CHR1[:10]}GGG")])
    assert as_read(whole.records[0])[1] == "5S10=3S"


@pytest.mark.parametrize("step", STEPS)
def test_rs_and_ro_of_the_first_release_give_the_clipped_bases(tmp_path, step):
    bases = f"TT{bases_of(step, 0, 10)}G"
    line = f"r 20 5 15 + {step} 200 0 10 10 10 60 cg:Z:10= cs:Z::10 rs:Z:{bases} ro:i:3"
    [record] = convert(tmp_path, [f"{line} bq:Z:ABCDEFGHIJKLM"]).records
    assert as_read(record)[1] == "3H2S10=1S4H"
    assert as_sequenced(record) == (bases, "ABCDEFGHIJKLM")


def test_a_hard_clipped_piece_from_vg_inject_is_found_within_its_read(tmp_path):
    rest = bases_of("<4", 20, 20)
    lines = [
        vg_line("r", "<4", 20, 20, fields="AS:i:20 SA:Z:chr1,1,+,30M20S,60,0;"),
        f"r 50 0 50 + >1 200 0 30 30 50 60 AS:i:30 SA:Z:chr1,9,-,20M30S,60,0; cs:Z::30+{rest}",
    ]
    found = convert(tmp_path, lines)
    assert [as_read(record) for record in found.records] == [("1:0:30:+,4:159:20:-", "50=")]
    assert found.summary.counts["clipped_line"] == 1


def test_in_a_repeat_its_qualities_place_it(tmp_path):
    fasta = Reference.write(tmp_path / "ref.fa", {"c": "A" * 50}).path
    lines = [
        "r 4 0 4 + c 50 40 44 4 4 0 AS:i:4 SA:Z:x bq:Z:GHIJ cs:Z::4",
        "r 10 0 10 + c 50 0 6 6 10 0 AS:i:6 SA:Z:x bq:Z:ABCDEFGHIJ cs:Z::6+AAAA",
    ]
    [record] = convert(tmp_path, lines, graph=fasta).records
    assert (as_read(record), record.qual) == (("1:0:6:+,1:40:4:+", "10="), "ABCDEFGHIJ")


def test_many_lines_of_a_long_read_share_its_unknown_bases(tmp_path):
    length = 20_000_000
    lines = [f"r {length} {at} {at + 9} + >1 200 0 9 8 9 60 cg:Z:8=1X" for at in range(0, 9000, 9)]
    gaf = write_lines(tmp_path / "in.gaf", map(tabs, lines))
    result = run("stats", gaf, "-g", PANGENOME, "--json", limits={resource.RLIMIT_AS: 2 << 30})
    assert json.loads(result.stdout)["aligned_bases"] == 9000


def test_vgs_types_of_field_become_integers(tmp_path):
    line = vg_line("r", ">1", 0, fields="xx:b:1 yy:b:0 XS:C:7 zz:s:-300")
    [record] = convert(tmp_path, [line], keep_tags=True).records
    assert record.fields == ("xx:i:1", "yy:i:0", "XS:i:7", "zz:i:-300")


@pytest.mark.parametrize("first", [True, False])
def test_a_name_may_start_like_a_comment(tmp_path, first):
    lines = [vg_line("#b", ">1", 0), "# a comment", vg_line("a", ">1", 0)][:: 1 if first else -1]
    convert(tmp_path, lines, "sam")
    rows = [line.split("\t") for line in all_lines(tmp_path / "out.sam") if line[0] != "@"]
    assert {row[0] for row in rows} == {"a", "#b"}


@pytest.mark.parametrize("name", ["#b", "@b"])
def test_a_name_that_tag_cannot_have_is_refused_and_not_dropped(tmp_path, name):
    with pytest.raises(tagfmt.DataError, match="rename the read"):
        convert(tmp_path, [vg_line("a", ">1", 0), vg_line(name, ">1", 0)])


def test_reads_without_names_are_named_by_their_lines(tmp_path):
    found = convert(tmp_path, ["@HD VN:Z:1.0", vg_line("*", ">1", 0), vg_line("*", ">4", 0)])
    assert [record.name for record in found.records] == ["unnamed.2", "unnamed.3"]


def test_minigraphs_lines_for_each_segment_are_no_reads(tmp_path):
    found = convert(tmp_path, [vg_line("a", ">1", 0), "* >1 200 4 0.0100 0 30 0 30"])
    assert [record.name for record in found.records] == ["a"]


@pytest.mark.parametrize(("written", "kept"), [("*", "*"), ("1196", "1196")])
def test_vgs_other_mapqs(tmp_path, written, kept):
    assert convert(tmp_path, [vg_line("r", ">1", 0, mapq=written)]).records[0].mapq == kept


def test_the_header_lines_of_vg_are_passed_over(tmp_path):
    header = ["@HD VN:Z:1.0", f"@RN {'a' * 64}", f"@SG {'a' * 64} {'b' * 64}"]
    lines = [vg_line("a", ">1", 0), "u 4 0 4 * * * * * * * 255 cs:Z:+GATT"]
    found = convert(tmp_path, header + lines + header, "sam")
    assert found.reads == [CHR1[:30], "GATT"]


@pytest.mark.parametrize("extra", ["rq:f:0.999", "ch:i:5\tst:Z:today", "77"])
@pytest.mark.parametrize("before", [[], [vg_line("a", ">1", 0)]], ids=["first", "later"])
def test_a_tab_in_a_name_is_named_as_the_cause(tmp_path, extra, before):
    lines = [*before, f"r {extra} 20 0 20 + >1 200 10 30 20 20 60 NM:i:0 cg:Z:20="]
    with pytest.raises(tagfmt.DataError, match="name holds a tab"):
        convert(tmp_path, lines)


@pytest.fixture(scope="module")
def long_reads(tmp_path_factory):
    """A reference, and noisy reads from both strands, of which every third is chimeric."""
    folder, rng = tmp_path_factory.mktemp("long"), random.Random(4)
    genome = generate.bases(rng, 30_000)

    def piece():
        start = rng.randrange(26_000)
        bases = "".join(
            rng.choice(["", base + base, other_than(base)]) if rng.random() < 0.03 else base
            for base in genome[start : start + rng.randrange(800, 4000)]
        )
        return bases if rng.random() < 0.5 else reverse_complement(bases)

    reads = {f"r{at}": piece() + (piece() if at % 3 == 0 else "") for at in range(24)}
    return (
        Reference.write(folder / "ref.fa", {"c": genome}).path,
        Reference.write(folder / "reads.fa", reads).path,
    )


@pytest.mark.parametrize("options", [["-c"], ["-c", "--eqx"], ["--cs"], ["-c", "--cs=long"]])
def test_minimap2s_paf_gives_the_same_as_its_sam(long_reads, tmp_path, options):
    reference, reads = long_reads
    for name, flags_given in (("in.paf", options), ("in.sam", ["-a"])):
        (tmp_path / name).write_text(outside("minimap2", *flags_given, reference, reads).stdout)
    tagfmt.convert(tmp_path / "in.paf", tmp_path / "paf.tag", graph=reference, reads=reads)
    tagfmt.convert(tmp_path / "in.sam", tmp_path / "sam.tag", graph=reference, sort="read")
    assert record_lines(tmp_path / "paf.tag") == record_lines(tmp_path / "sam.tag") != []


def test_minimap2s_paf_on_another_reference_of_that_length_is_refused(long_reads, tmp_path):
    reference, reads = long_reads
    paf = write_lines(tmp_path / "in.paf", [outside("minimap2", "-c", reference, reads).stdout])
    other = Reference.write(tmp_path / "other.fa", {"c": generate.bases(random.Random(5), 30_000)})
    result = run("convert", paf, "-g", other.path, "--reads", reads)
    assert (result.returncode, result.stdout) == (1, b"")
    assert "contradict the read" in result.stderr


def test_ds_stands_in_for_cs(tmp_path):
    line = f"r 12 0 12 + >1 200 0 10 10 12 60 tp:A:P ds:Z::5+[{CHR1[4].lower()}]t:5"
    found = convert(tmp_path, [tabs(line)])
    assert found.reads == [f"{CHR1[:5]}{CHR1[4]}T{CHR1[5:10]}"]
    assert not found.records[0].has(flags.UNMAPPED)
