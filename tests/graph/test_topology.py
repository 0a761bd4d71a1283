"""`graph info`, and graphs handed to networkx."""

import json

import networkx as nx
import pytest

import tagfmt
from tagfmt import Step
from tests.files import FIXTURES
from tests.graph.support import DUMP, PANGENOME, read_gfa, write_gfa
from tests.tools import run

GFA = read_gfa(PANGENOME)


@pytest.fixture(scope="module")
def pangenome():
    return tagfmt.SideGraph.load(PANGENOME)


def test_info_gives_sizes_and_the_contigs_on_offer():
    info = tagfmt.graph_info(PANGENOME)
    assert (info.sequences, info.joins) == (23, len(GFA.joins))
    assert info.bases == sum(map(len, GFA.graph.values()))
    assert (info.components, info.cycles) == (2, 1)
    assert {contig.name: contig.length for contig in info.contigs} == GFA.lengths
    missing = {contig.name: contig.length - contig.covered for contig in info.contigs}
    assert missing == dict.fromkeys(GFA.lengths, 0) | {"GAMMA#1#ctg3": 5000}
    assert "REF" in str(info)


def test_a_fasta_file_is_a_graph_without_joins():
    info = tagfmt.graph_info(FIXTURES / "ref.fa")
    assert (info.sequences, info.bases, info.joins) == (3, 900, 0)
    assert (info.components, info.cycles) == (3, 0)


@pytest.mark.parametrize(
    ("links", "components", "cycles"),
    [
        (["1 + 2 +", "2 + 3 +", "1 + 3 +"], 1, 0),
        (["1 + 2 +", "2 + 3 +", "1 + 2 -", "2 - 3 +"], 1, 0),
        (["1 + 1 +"], 3, 1),
        (["1 + 1 -"], 3, 0),
        (["1 + 1 -", "1 - 1 +"], 3, 1),
        (["1 + 2 +", "2 + 1 +", "2 + 2 +"], 2, 1),
        (["1 + 1 +", "1 + 2 +", "2 + 3 -", "3 - 2 +"], 1, 2),
    ],
    ids=["bubble", "inversion", "loop", "hairpin", "own mirror", "nested", "two"],
)
def test_cycles_respect_strands(tmp_path, links, components, cycles):
    lines = ["S 1 AC", "S 2 GT", "S 3 TT", *(f"L {link} 0M" for link in links)]
    info = tagfmt.graph_info(write_gfa(tmp_path, *lines))
    assert (info.components, info.cycles) == (components, cycles)


def test_a_forward_join_within_one_sequence_is_no_cycle():
    info = tagfmt.graph_info(DUMP)
    assert (info.components, info.cycles) == (2, 0)


def test_the_digest_notices_one_base(tmp_path):
    digests = {tagfmt.graph_info(write_gfa(tmp_path, f"S 1 AC{base}")).digest for base in "GT"}
    assert len(digests) == 2


def test_the_command_line_prints_the_same_information():
    info = tagfmt.graph_info(PANGENOME)
    assert json.loads(run("graph", "info", PANGENOME, "--json").stdout) == info.to_dict()
    assert run("graph", "info", PANGENOME, "--all").stdout.decode().strip() == str(info).strip()


def test_nodes_are_sequences(pangenome):
    network = pangenome.to_networkx()
    assert isinstance(network, nx.MultiGraph)
    lengths = {name: len(bases) for name, bases in GFA.graph.items()}
    assert dict(network.nodes(data="length")) == lengths
    assert (network.number_of_edges(8, 9), network.number_of_edges(11, 11)) == (2, 1)


@pytest.mark.parametrize(
    ("region", "radius", "nodes"),
    [
        ("3", 0, {3}),
        ("3", 1, {1, 3, 4}),
        ("3", 2, {1, 2, 3, 4, 5, 6}),
        ("REF#0#chr1:200-201", 0, {1, 2}),
        ("REF#0#chr1:401-412", 1, {4, 5, 6}),
        ("REF#0#chr2", 1, {20, 21, 22, 23}),
        ("BETA#1#ctg1:1-300", 0, {18, 19}),
    ],
)
def test_a_neighbourhood_reaches_as_far_as_its_radius(pangenome, region, radius, nodes):
    network = pangenome.to_networkx(region, radius=radius)
    assert set(network) == nodes
    assert network.number_of_edges() == sum({a[0], b[0]} <= nodes for a, b in GFA.joins)


def test_the_oriented_graph_is_cut_at_joins_and_has_both_strands():
    network = tagfmt.SideGraph.load(DUMP).to_networkx(oriented=True)
    assert network.is_directed()
    assert set(network[Step(10, 0, 50, "+")]) == {Step(10, 50, 1, "+"), Step(20, 0, 1, "+")}
    assert set(network[Step(10, 180, 40, "+")]) == {Step(10, 220, 40, each) for each in "+-"}

    def mirror(step):
        return step._replace(strand="-" if step.strand == "+" else "+")

    assert all(network.has_edge(mirror(after), mirror(before)) for before, after in network.edges)
