"""What the binary form stores is what a job would have worked out, and is what it uses."""

import hashlib
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tagfmt
from tests.files import FIXTURES, all_lines, record_lines, tabs, write_lines
from tests.graph.binary import BinaryGraph
from tests.graph.support import (
    PANGENOME,
    contig_bases,
    haplotype_fragments,
    random_pangenome,
    write_gfa,
)
from tests.oracle.gfa import Gfa


def results(directory, graph, tag, **options):
    """Of the jobs that use an index, bubbles, leaps or adjacency."""
    found = []
    for name in ("out.sam", "out.gaf"):
        tagfmt.convert(tag, directory / name, graph=graph, **options if "sam" in name else {})
        found.append(record_lines(directory / name))
    for region in ("REF#0#c1:40-60", "REF#0#c2:1-45"):
        for by in ("base", "join"):
            tagfmt.depth(tag, directory / "depth.tsv", graph=graph, regions=[region], by=by)
            found.append(all_lines(directory / "depth.tsv"))
        found.append(list(tagfmt.SideGraph.load(graph).to_networkx(region).edges(data=True)))
    return found


@settings(max_examples=25)
@given(
    seed=st.integers(0, 2**32),
    choice=st.sampled_from(["REF", "REF#0#c2", "reordered", "A", "REF#0#c1,A#0#c2"]),
    bridge=st.sampled_from(["none", "join", "shared"]),
)
def test_jobs_give_the_same_as_from_gfa(scratch, seed, choice, bridge):
    rng = random.Random(seed)
    lines = random_pangenome(rng)
    records = haplotype_fragments(rng, Gfa.parse(lines), 30)
    first, second = rng.sample([line.split()[1] for line in lines if line[0] == "S"], 2)
    more = {
        "none": [],
        "join": [f"L {first} + {second} + 0M"],
        "shared": [f"W REF 0 c3 0 * >{first}"],
    }
    gfa = write_lines(scratch / "g.gfa", [*lines, *map(tabs, more[bridge])])
    tagfmt.graph_convert(gfa, binary := scratch / "g.tgg")
    options = {"contigs": choice}
    if choice == "reordered":
        names = [f"@SQ\tSN:{name}\tLN:5000" for name in ("c3", "decoy", "c2", "c1")]
        options = {"contigs": "REF", "dictionary": write_lines(scratch / "ref.dict", names)}
    tag = write_lines(scratch / "in.tag", records)
    assert results(scratch, binary, tag, **options) == results(scratch, gfa, tag, **options)


def test_a_job_on_the_reference_reads_neither_its_walks_nor_the_joins(tmp_path):
    graph, reads = BinaryGraph(tmp_path, "graph.gfa"), FIXTURES / "released/0.1/reads.tag.gz"
    walks = [walk[1] for contig in graph.entries["contigs"] for walk in contig["walks"]]
    for array in map(graph.array, [*walks, graph.entries["links"]]):
        array[:] = b"\xff" * len(array)
    for name, each in (("binary", graph.save()), ("text", PANGENOME)):
        for format in ("sam", "gaf"):
            tagfmt.convert(reads, tmp_path / f"{name}.{format}", graph=each)
        tagfmt.depth(reads, tmp_path / f"{name}.tsv", graph=each, regions=["chr1:150-650"])
        joins = tmp_path / f"{name}.joins"
        tagfmt.depth(reads, joins, graph=each, regions=["chr1:150-650"], by="join")
    for format in ("sam", "gaf", "tsv", "joins"):
        binary, text = (record_lines(tmp_path / f"{name}.{format}") for name in ("binary", "text"))
        assert binary == text != []


def test_the_digests_are_those_of_the_contigs(tmp_path):
    entries = BinaryGraph(tmp_path, "graph.gfa").entries["contigs"]
    stored = [each["md5"] for each in entries if each["is_default"]]
    bases = contig_bases(PANGENOME, tmp_path).values()
    assert stored == [hashlib.md5(each.encode()).hexdigest() for each in bases]


@pytest.mark.parametrize(
    ("keys", "format"),
    [
        *((("indexes", 0, "arrays", number), "sam") for number in (0, 1, 3, 4)),
        *((("adjacency", number), "gaf") for number in (0, 1)),
    ],
)
def test_a_damaged_table_is_refused(tmp_path, keys, format):
    graph = BinaryGraph(tmp_path, "graph.gfa")
    place = graph.entries
    for key in keys:
        place = place[key]
    graph.array(place)[:] = b"\x7f" * place[1]
    reads = FIXTURES / "released/0.1/reads.tag.gz"
    with pytest.raises(tagfmt.DataError, match=r"damaged\.tgg: it is corrupt; make it again"):
        tagfmt.convert(reads, tmp_path / f"out.{format}", graph=graph.save(), skip_invalid=True)


@pytest.mark.parametrize("job", ["simulate", "draw"])
def test_damaged_placements_stop_jobs_that_walk_them(tmp_path, job):
    graph, reads = BinaryGraph(tmp_path, "graph.gfa"), FIXTURES / "released/0.1/reads.tag.gz"
    placements = graph.array(graph.entries["indexes"][0]["arrays"][0])
    placements[:] = bytes(len(placements))
    with pytest.raises(tagfmt.DataError, match="corrupt; make it again"):
        if job == "simulate":
            tagfmt.simulate(graph.save(), tmp_path / "out", reads=5, length=50, paired=False)
        else:
            tagfmt.draw([reads], "chr1:150-650", tmp_path / "out.svg", graph=graph.save())


def test_graph_info_finds_damage_that_could_be_right(tmp_path):
    graph = BinaryGraph(tmp_path, "graph.gfa")
    assert tagfmt.graph_info(graph.save(with_crc=False), check=True).joins > 0
    graph.array(graph.entries["adjacency"][1])[0] ^= 1
    with pytest.raises(tagfmt.DataError, match="do not match their checksum"):
        tagfmt.graph_info(graph.save(with_crc=False), check=True)


@pytest.mark.parametrize("spread", [2, 70, 10**12])
@pytest.mark.parametrize("is_binary", [False, True])
def test_ids_with_gaps_are_found(tmp_path, spread, is_binary):
    ids = sorted(random.Random(spread).sample(range(5, 200 * spread), 200))
    path = write_gfa(tmp_path, *(f"S {id} {'A' * (1 + at)}" for at, id in enumerate(ids)))
    if is_binary:
        tagfmt.graph_convert(path, path := tmp_path / "graph.tgg")
    graph = tagfmt.SideGraph.load(path)
    assert [len(graph.sequence(id)) for id in ids] == list(range(1, 201))
    for absent in {0, *(id + step for id in ids for step in (-1, 1, 64))} - set(ids):
        with pytest.raises(KeyError):
            graph.sequence(absent)
