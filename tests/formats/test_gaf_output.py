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
from tests.tools import outside

GRAPH = read_gfa(PANGENOME).graph
SEEDS = st.integers(0, 2**32)


def there_and_back(directory, records, graph=PANGENOME, **options):
    """Return the GAF lines for some TAG records, and the records that they give back."""
    tag, gaf = write_lines(directory / "in.tag", records), directory / "out.gaf"
    tagfmt.convert(tag, gaf, graph=graph, **options)
    tagfmt.convert(gaf, directory / "back.tag", graph=graph, **options)
    return list(map(GafLine.parse, all_lines(gaf))), tag_records(directory / "back.tag")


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
    assert [line.split("\t")[:12] for line in all_lines(tmp_path / "out.gaf")] == [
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
    assert all_lines(tmp_path / "out.gaf")[0].startswith(tabs("u 4 * * * * * * * * * 255"))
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
    there_and_back(tmp_path, records, RGFA)
    gaf, stable = tmp_path / "out.gaf", tmp_path / "stable.gaf"
    assert re.search(rf"Total alignments: {len(paths)}\b", gaftools("stat", gaf))
    gaftools("view", gaf, "-g", RGFA, "--format", "stable", "-o", stable)

    # gaftools mangles cs and bq, so only the columns and cg are taken from it.
    rows = [line.split("\t") for line in all_lines(stable)]
    write_lines(stable, ["\t".join(r[:12] + [f for f in r if f[:3] == "cg:"]) for r in rows])
    reads = write_lines(tmp_path / "r.fa", [f">{r.name}\n{as_sequenced(r)[0]}" for r in records])
    tagfmt.convert(stable, tmp_path / "stable.tag", graph=RGFA, reads=reads)
    found = tag_records(tmp_path / "stable.tag")
    assert_same_maps(oracle.tag_maps(found), oracle.tag_maps(records))
