"""Writing GAF: what it says to another reader, and the way back."""

import importlib.util
import random
import re
import sys
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests import generate, oracle
from tests.checks import assert_same_lines, assert_same_maps, assert_same_records
from tests.files import FIXTURES, all_lines, record_lines, tabs, tag_records, write_lines
from tests.graph.support import (
    PANGENOME,
    RGFA,
    exact_read,
    haplotype_fragments,
    random_pangenome,
    read_gfa,
)
from tests.oracle import flags
from tests.oracle.gaf import GafLine, as_sequenced
from tests.oracle.gfa import Gfa, join_between
from tests.tools import outside, run

GRAPH = read_gfa(PANGENOME).graph
SEEDS = st.integers(0, 2**32)


def there_and_back(directory, records, graph=PANGENOME, **options):
    """Return the GAF lines for some TAG records, and the records that they give back."""
    tag, gaf = write_lines(directory / "in.tag", records), directory / "out.gaf"
    tagfmt.convert(tag, gaf, graph=graph, **options)
    tagfmt.convert(gaf, directory / "back.tag", graph=graph, **options)
    return list(map(GafLine.parse, record_lines(gaf))), tag_records(directory / "back.tag")


def assert_same_alignments(found, expected):
    def summary(records):
        return [(r.read, r.has(flags.SECONDARY), r.mapq, *as_sequenced(r)) for r in records]

    assert_same_maps(oracle.tag_maps(found), oracle.tag_maps(expected))
    assert_same_records(summary(found), summary(expected))


@given(seed=SEEDS)
def test_reads_on_random_graphs_keep_their_base_maps(scratch, seed):
    rng = random.Random(seed)
    text = random_pangenome(rng)
    gfa, graph = Gfa.parse(text), write_lines(scratch / "random.gfa", text)
    records = haplotype_fragments(rng, gfa, 10)
    lines, back = there_and_back(scratch, records, graph)
    assert_same_alignments(back, records)
    assert oracle.breaches(back, gfa.graph) == []

    reads, maps = {record.read: as_sequenced(record)[0] for record in records}, {}
    for line in lines:
        assert line.breaches(gfa.graph) == [], line
        assert line.spelling(gfa.graph) == reads[line.read][line.start : line.stop]
        assert all(join_between(*pair) in gfa.joins for pair in pairwise(line.steps(gfa.graph)))
        pairs = maps.setdefault((line.read, line.tags.get("tp") == "S"), [])
        pairs += line.base_map(gfa.graph).items()
    assert_same_maps({key: sorted(pairs) for key, pairs in maps.items()}, oracle.tag_maps(records))


@given(seed=SEEDS)
def test_jumps_clips_and_unmapped_reads_come_back(scratch, masked_ref, seed):
    records = generate.fragments(random.Random(seed), masked_ref.graph, 8, sizes=(1, 2))
    assert_same_alignments(there_and_back(scratch, records, masked_ref.path)[1], records)


def test_fragments_of_more_than_two_reads_come_back(ref, tmp_path):
    records = generate.fragments(random.Random(1), ref.graph, 20, sizes=(3, 4))
    assert_same_alignments(there_and_back(tmp_path, records, ref.path)[1], records)


def test_a_pair_is_written_as_vg_would(tmp_path):
    bits, paths = flags.PAIRED | flags.PROPER, ["1:196:4:+,3:0:1:+,4:0:3:+", "4:100:8:-"]
    pair = [exact_read(GRAPH, path, "p", bits, at) for at, path in enumerate(paths)]
    records = oracle.normalized(pair, GRAPH)
    (first, second), back = there_and_back(tmp_path, records)
    assert [line.split("\t")[:12] for line in record_lines(tmp_path / "out.gaf")] == [
        tabs("p/1 8 0 8 + >1>3>4 400 196 204 8 8 60").split("\t"),
        tabs("p/2 8 0 8 + <4 199 91 99 8 8 60").split("\t"),
    ]
    shared = {"cs": ":8", "cg": "8=", "bq": "I" * 8, "pd": "1"}
    assert first.tags.items() >= (shared | {"fn": "p/2"}).items()
    assert second.tags.items() >= (shared | {"fp": "p/1"}).items()
    assert back == records


def test_an_unmapped_read_has_stars(tmp_path):
    record = tabs("u * 4 * * * * GATT ABCD")
    [line], back = there_and_back(tmp_path, [record])
    assert record_lines(tmp_path / "out.gaf")[0].startswith(tabs("u 4 0 4 * * * * * * * 255"))
    assert line.tags["cs"] == "+GATT"
    assert line.tags["bq"] == "ABCD"
    assert_same_lines(back, [record])


@pytest.mark.parametrize(("mapq", "written"), [("*", 255), ("12.7", 13), ("300", 254)])
def test_mapq_is_a_whole_number(tmp_path, mapq, written):
    [line], _ = there_and_back(tmp_path, [tabs(f"r * 16 1:0:4:- {mapq} 4= * TACG *")])
    assert line.mapq == written


@pytest.mark.parametrize(
    ("path", "pieces"),
    [
        ("4:189:10:+,6:0:10:+", [(">4>6", "20=")]),
        ("1:0:10:+,1:15:10:+", [(">1", "10=5D10=")]),
        ("1:185:10:+,2:0:1:+", [(">1>2", "10=5D1=")]),
        ("11:30:10:+,11:0:10:+", [(">11>11", "20=")]),
        ("1:50:10:+,1:0:12:+", [(">1", "10="), (">1", "12=")]),
        ("1:0:10:+,20:0:12:-", [(">1", "10="), ("<20", "12=")]),
    ],
)
def test_only_a_jump_that_is_neither_join_nor_deletion_starts_a_piece(tmp_path, path, pieces):
    record = exact_read(GRAPH, path)
    lines, back = there_and_back(tmp_path, [record])
    assert [(line.path, line.tags["cg"]) for line in lines] == pieces
    assert all(("fi" in line.tags) == (len(pieces) > 1) for line in lines)
    assert back == [record]


def test_optional_fields_survive_with_the_read_turned(tmp_path):
    record = tabs("r * 16 1:0:4:- 60 4= * TACG ABCD RG:Z:a OQ:Z:EFGH MM:Z:C+m,0; ML:B:C,9")
    [line], back = there_and_back(tmp_path, [record], keep_tags=True)
    assert (line.tags["bq"], line.tags["OQ"], line.tags["MM"]) == ("DCBA", "HGFE", "C+m,0;")
    assert_same_lines(back, [record])


def test_sam_goes_straight_to_compressed_gaf(ref, tmp_path):
    sam, gaf = FIXTURES / "reads.sam", tmp_path / "out.gaf.gz"
    tagfmt.convert(sam, gaf, graph=ref.path)
    assert gaf.read_bytes().startswith(b"\x1f\x8b")
    tagfmt.convert(gaf, tmp_path / "back.tag", graph=ref.path)
    tagfmt.convert(sam, tmp_path / "direct.tag", graph=ref.path)
    assert_same_records(*(record_lines(tmp_path / name) for name in ("back.tag", "direct.tag")))


def test_cs_is_in_upper_case(tmp_path):
    record = tabs(f"r * 0 1:0:7:+,1:9:3:+ 60 4=1X2=2I3= * CGTATAACC{GRAPH[1][9:12]} *")
    [line], _ = there_and_back(tmp_path, [record])
    assert line.tags["cs"] == ":4*AT:2+CC-AA:3"


def test_an_ambiguous_base_of_the_graph_is_n_as_vg_has_it(tmp_path):
    fasta = write_lines(tmp_path / "ref.fa", [">c", "ACRTGYAC"])
    record = tabs("r * 0 1:0:5:+,1:6:2:+ 60 2=1X4= * ACATGAC *")
    [line], back = there_and_back(tmp_path, [record], fasta)
    assert line.tags["cs"] == ":2*NA:2-N:2"
    assert_same_lines(back, [record])


@pytest.mark.parametrize("strand", "+-")
def test_clips_are_insertions_and_the_columns_cover_the_read(tmp_path, strand):
    aligned = exact_read(GRAPH, f"1:20:10:{strand}")
    middle = as_sequenced(aligned)[0]
    record = tabs(f"r * 0 1:20:10:{strand} 60 4S10=2S * TTTT{middle}GG abcdIIIIIIIIIIyz")
    [line], [back] = there_and_back(tmp_path, [record])
    assert (line.length, line.start, line.stop) == (16, 0, 16)
    assert (line.tags["cs"], line.tags["bq"]) == ("+TTTT:10+GG", "abcdIIIIIIIIIIyz")
    assert line.breaches(GRAPH) == []
    assert [back] == oracle.normalized([oracle.Record.parse(record)], GRAPH)


def test_hard_clips_are_no_part_of_the_read_that_vg_sees(tmp_path):
    record = tabs(f"r * 0 1:20:10:+ 60 5H1S10=7H * T{GRAPH[1][20:30]} ABCDEFGHIJK")
    [line], [back] = there_and_back(tmp_path, [record])
    assert (line.length, line.start, line.stop, line.tags["hc"]) == (11, 0, 11, "5,7")
    assert [back] == oracle.normalized([oracle.Record.parse(record)], GRAPH)


@given(seed=SEEDS)
def test_the_lines_of_an_alignment_have_each_base_once_with_its_quality(scratch, masked_ref, seed):
    records = generate.fragments(random.Random(seed), masked_ref.graph, 6, sizes=(1, 2))
    lines, _ = there_and_back(scratch, records, masked_ref.path)
    spelled = []
    for line in lines:
        bases = line.spelling(masked_ref.graph) if line.path else line.tags["cs"][1:]
        qualities = line.tags.get("bq", "")
        assert len(bases) == line.stop - line.start and len(qualities) in (0, len(bases))
        if line.start:
            before = spelled.pop()
            assert len(before[0]) == line.start
            bases, qualities = before[0] + bases, before[1] + qualities
        spelled.append((bases, qualities))
    assert sorted((s, q or "*") for s, q in spelled) == sorted(map(as_sequenced, records))


def test_the_header_carries_the_read_groups(tmp_path):
    lines = [tabs("@RG ID:a SM:x"), tabs("r * 16 1:0:4:- 60 4= * TACG * RG:Z:a")]
    there_and_back(tmp_path, lines, keep_tags=True)
    assert all_lines(tmp_path / "out.gaf")[:2] == [tabs("@HD VN:Z:1.0"), lines[0]]
    assert lines[0] in all_lines(tmp_path / "back.tag")


def test_the_header_can_be_left_out_for_older_readers(tmp_path):
    arguments = ["convert", FIXTURES / "reads.sam", "-g", FIXTURES / "ref.fa", "--no-header"]
    assert run(*arguments, "-O", "gaf").stdout.startswith(b"pair/1\t")
    assert run(*arguments, "-O", "tag").returncode == 2


@pytest.mark.parametrize(
    "field",
    ["fn:i:7", "bq:i:99", "fn:Z:run.pod5", "cs:i:1", "fi:i:3", "FI:i:2", "hc:Z:1,2", "AS:Z:high"],
)
def test_a_field_that_would_be_misread_is_left_out_and_counted(tmp_path, field):
    tag = write_lines(tmp_path / "in.tag", [tabs(f"r * 16 1:0:4:- 60 4= * TACG * {field} rn:i:6")])
    summary = tagfmt.convert(tag, tmp_path / "out.gaf", graph=PANGENOME)
    assert record_lines(tmp_path / "out.gaf")[0].split("\t")[12:] == [
        *("cg:Z:4=", "cs:Z::4", "rn:i:6")
    ]
    assert summary.counts["clashing_field"] == 1
    assert any("GAF has its own use" in note for note in summary.notes())


def test_a_field_that_only_shares_a_tag_comes_back(tmp_path):
    record = tabs("r * 16 1:0:4:- 60 4= * TACG * fi:B:C,1,2,3,4 rs:i:5 hc:Z:yes ds:f:0.5")
    assert_same_lines(there_and_back(tmp_path, [record], keep_tags=True)[1], [record])


def test_the_fields_of_a_split_read_come_back_whichever_piece_is_longer(tmp_path):
    record = str(exact_read(GRAPH, "1:0:4:+,20:0:12:-")) + tabs("_ MM:Z:C+m,0; ML:B:C,9 AS:i:3")[1:]
    assert_same_lines(there_and_back(tmp_path, [record], keep_tags=True)[1], [record])


def gaftools(*arguments):
    if importlib.util.find_spec("gaftools") is None:
        pytest.skip("gaftools is not installed")
    return outside(sys.executable, "-m", "gaftools", *arguments).stdout


def test_gaftools_reads_our_gaf_and_we_read_its_stable_form(tmp_path):
    graph = read_gfa(RGFA).graph
    paths = [
        "1:50:10:+,2:0:10:+,3:0:5:+",
        "1:50:10:+,4:0:25:+,3:0:5:+",
        "6:0:9:-,5:0:6:-,3:52:8:-",
        "3:5:10:+,3:20:10:+",
        "3:0:9:-,2:3:7:-",
    ]
    records = [exact_read(graph, path, f"r{at}") for at, path in enumerate(paths)]
    gaf, stable = tmp_path / "out.gaf", tmp_path / "stable.gaf"
    tagfmt.convert(write_lines(tmp_path / "in.tag", records), gaf, graph=RGFA, header=False)
    assert re.search(rf"Total alignments: {len(paths)}\b", gaftools("stat", gaf))
    gaftools("view", gaf, "-g", RGFA, "--format", "stable", "-o", stable)

    # gaftools mangles cs and bq, so only the columns and cg are taken from it.
    rows = [line.split("\t") for line in record_lines(stable)]
    write_lines(stable, ["\t".join(r[:12] + [f for f in r if f[:3] == "cg:"]) for r in rows])
    reads = write_lines(tmp_path / "r.fa", [f">{r.name}\n{as_sequenced(r)[0]}" for r in records])
    tagfmt.convert(stable, tmp_path / "stable.tag", graph=RGFA, reads=reads)
    found = tag_records(tmp_path / "stable.tag")
    assert_same_maps(oracle.tag_maps(found), oracle.tag_maps(records))
