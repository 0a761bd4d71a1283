"""GBZ, from the oracle's writer and from vg."""

import gzip
import logging
import random
import resource
import struct

import pytest

import tagfmt
from tests.files import FIXTURES, names_in, record_lines, tabs, write_lines
from tests.graph.support import PANGENOME, contig_bases, default_contigs, joins_of
from tests.oracle.gam import alignment, group, mapping
from tests.oracle.gbz import GBWT_MAGIC, encode_gbz
from tests.oracle.sequences import reverse_complement
from tests.tools import run

VERSIONS = (1, 2, 3)
_rng = random.Random(1)
NODES = {node: "".join(_rng.choices("ACGT", k=10)) for node in (1, 2, 3, 4, 5, 7)}
FORWARD = [(node, False) for node in (1, 2, 3, 4, 5)]
PATHS = [
    ("REF", 0, "c", 0, FORWARD),
    ("H", 1, "x", 0, [(1, False), (3, True), (3, True), (7, False)]),
    ("H", 1, "x", 45, [(5, False)]),
    ("_gbwt_ref", 0xFFFFFFFF, "plain", 0, [(2, True)]),
]
# Names that are also node IDs, and of other nodes from the second on.
SEGMENTS = [("1", 1), ("2", 3), ("3", 4), ("4", 5), ("9", 6)]


def write_gbz(directory, paths=PATHS, **options):
    options = {"reference_samples": ["REF"]} | options
    (directory / "graph.gbz").write_bytes(encode_gbz(NODES, paths, **options))
    return directory / "graph.gbz"


@pytest.mark.parametrize("version", VERSIONS)
def test_contigs_joins_and_sequences(tmp_path, version):
    path = write_gbz(tmp_path, version=version)
    assert contig_bases(path, tmp_path, contigs="*", full_names=True) == {
        "REF#0#c": "".join(NODES[node] for node in range(1, 6)),
        "H#1#x": NODES[1] + reverse_complement(NODES[3]) * 2 + NODES[7] + "N" * 5 + NODES[5],
        "plain": reverse_complement(NODES[2]),
    }
    assert default_contigs(path) == ["REF#0#c"]
    graph = tagfmt.SideGraph.load(path)
    assert {node: graph.sequence(node) for node in NODES} == NODES and len(graph) == len(NODES)
    assert len(joins_of(graph)) == 7


def assert_same_graph(gbz, gfa):
    ours, other = tagfmt.SideGraph.load(gbz), tagfmt.SideGraph.load(gfa)
    assert tagfmt.graph_info(gbz).digest == tagfmt.graph_info(gfa).digest
    assert joins_of(ours) == joins_of(other)


def test_vgs_gbz_is_the_gfa_that_it_was_made_from(tmp_path):
    gbz = FIXTURES / "giraffe" / "graph.gbz"
    assert_same_graph(gbz, PANGENOME)
    ours, other = (contig_bases(each, tmp_path, contigs="*") for each in (gbz, PANGENOME))
    assert ours == other


def test_a_real_gbz_is_its_gfa(real_data):
    assert_same_graph(real_data / "giraffe" / "graph.gbz", real_data / "giraffe" / "nodes.gfa.gz")


@pytest.mark.parametrize("version", ["-v1", "", "-v3"])
@pytest.mark.parametrize("name", ["example", "translation"])
def test_public_files_of_each_version(real_data, tmp_path, name, version):
    files = (real_data / "gbz" / f"{name}{version}.gbz", real_data / "gbz" / f"{name}.gfa")
    ours, other = (contig_bases(each, tmp_path, contigs="*", full_names=True) for each in files)
    assert ours == other != {}


def test_through_a_pipe_and_compressed(tmp_path):
    data = gzip.compress(write_gbz(tmp_path, version=3).read_bytes())
    assert run("graph", "convert", "-", "-O", "fasta", stdin=data).stdout.startswith(b">c\n")


def line(path, length, start, size):
    return tabs(
        f"r {size} 0 {size} + {path} {length} {start} {start + size} {size} {size} 60 cs:Z::{size}"
    )


def paths_of(directory, graph, *lines, **options):
    gaf = write_lines(directory / "in.gaf", lines)
    tagfmt.convert(gaf, directory / "out.tag", graph=graph, **options)
    return [each.split("\t")[3] for each in record_lines(directory / "out.tag")]


@pytest.mark.parametrize("form", ["gbz", "binary"])
def test_names_are_whichever_fit(tmp_path, caplog, form):
    graph = write_gbz(tmp_path, segments=SEGMENTS)
    if form == "binary":
        tagfmt.graph_convert(graph, graph := tmp_path / "graph.tgg")
    expected = ["1:5:5:+,2:0:10:+,3:0:3:+"]
    with caplog.at_level(logging.INFO, "tagfmt"):
        assert paths_of(tmp_path, graph, line(">1>2>3", 30, 5, 18)) == expected
        assert not caplog.messages
        assert paths_of(tmp_path, graph, line(">1>2", 30, 5, 18)) == expected
        assert paths_of(tmp_path, graph, line("<2<1", 30, 7, 18)) == expected
        assert "fits the segment names" in caplog.text


def test_names_that_fit_both_ways_are_not_guessed(tmp_path):
    graph, either = write_gbz(tmp_path, segments=SEGMENTS), line(">3", 10, 0, 10)
    with pytest.raises(tagfmt.UsageError, match="--coordinates"):
        paths_of(tmp_path, graph, either)
    assert paths_of(tmp_path, graph, either, coordinates="nodes") == ["3:0:10:-"]
    assert paths_of(tmp_path, graph, either, coordinates="segments") == ["4:0:10:-"]


def test_named_positions_count_along_the_segment(tmp_path):
    bases = reverse_complement(NODES[1] + NODES[2])[4:16]
    path = [mapping(name="1", offset=4, is_reverse=True, edits=[(12, 12)])]
    (tmp_path / "in.gam").write_bytes(group([alignment(sequence=bases, path=path, name="r")]))
    with tagfmt.open(tmp_path / "in.gam", graph=write_gbz(tmp_path, segments=SEGMENTS)) as reader:
        assert str(next(reader).path) == "1:4:6:+,2:0:6:+"


@pytest.mark.parametrize(
    ("header", "fits"),
    [
        (["@RN whole"], True),
        (["@RN part", "@SG part more", "@SG more whole"], True),
        (["@RN uncut"], True),
        (["@RN other"], False),
        (["@RN larger", "@SG whole larger"], False),
    ],
)
def test_the_graphs_name_is_checked(tmp_path, header, fits):
    graph = write_gbz(tmp_path, tags={"pggname": "whole", "translation": "whole,uncut"})
    lines = [*map(tabs, ["@HD VN:Z:1.0", *header]), line(">3", 10, 0, 10)]
    if fits:
        assert paths_of(tmp_path, graph, *lines) == ["3:0:10:-"]
        assert "@RN" not in (tmp_path / "out.tag").read_text()
    else:
        with pytest.raises(tagfmt.DataError, match="@RN"):
            paths_of(tmp_path, graph, *lines)


def test_our_gaf_names_its_graph_and_so_its_coordinates(tmp_path):
    graph = write_gbz(tmp_path, segments=SEGMENTS, tags={"pggname": "abc123"})
    expected = paths_of(tmp_path, graph, line(">3", 10, 0, 10), coordinates="nodes")
    tagfmt.convert(tmp_path / "out.tag", tmp_path / "ours.gaf", graph=graph)
    assert paths_of(tmp_path, graph, *(tmp_path / "ours.gaf").read_text().splitlines()) == expected


def test_a_faulty_haplotype_matters_only_when_chosen(tmp_path):
    graph = write_gbz(tmp_path, [*PATHS[:2], ("H", 1, "x", 7, [(5, False)])])
    assert paths_of(tmp_path, graph, line(">3", 10, 0, 10)) == ["3:0:10:-"]
    with pytest.raises(tagfmt.DataError, match="overlaps"):
        contig_bases(graph, tmp_path, contigs="H")


@pytest.mark.parametrize(
    ("start", "words"),
    [
        ("376b376b", "a bare GBWT.*vg gbwt"),
        ("b79ef75d", "PackedGraph.*vg convert -f"),
        ("284d4f38", "HashGraph.*vg convert -f"),
        ("02025847", "XG.*vg convert -f"),
    ],
)
def test_vgs_other_formats_are_refused_by_name(tmp_path, start, words):
    (tmp_path / "graph").write_bytes(bytes.fromhex(start) + bytes(100))
    with pytest.raises(tagfmt.DataError, match=words):
        tagfmt.graph_info(tmp_path / "graph")


@pytest.mark.parametrize("version", VERSIONS)
def test_any_truncation_or_huge_size_is_refused_or_harmless(tmp_path, version):
    path = write_gbz(tmp_path, version=version, segments=SEGMENTS)
    whole = path.read_bytes()
    for at in range(8, len(whole), 8):
        path.write_bytes(whole[:at])
        with pytest.raises(tagfmt.DataError, match=r"graph\.gbz"):
            tagfmt.graph_convert(path, tmp_path / "out.tgg", threads=1)
        path.write_bytes(whole[:at] + struct.pack("<Q", 2**40) + whole[at + 8 :])
        try:
            tagfmt.graph_convert(path, tmp_path / "out.tgg", threads=1)
        except tagfmt.DataError as error:
            assert error.file == str(path)


def test_a_path_with_more_steps_than_the_header_allows_is_refused(tmp_path):
    path = write_gbz(tmp_path, version=1)
    whole = path.read_bytes()
    at = whole.index(struct.pack("<I", GBWT_MAGIC)) + 16
    path.write_bytes(whole[:at] + struct.pack("<Q", 3) + whole[at + 8 :])
    with pytest.raises(tagfmt.DataError, match="a path has no end"):
        tagfmt.graph_convert(path, tmp_path / "out.tgg")


def test_a_newer_version_leaves_no_output(tmp_path):
    path = write_gbz(tmp_path)
    path.write_bytes(b"GBZ \x09" + path.read_bytes()[5:])
    arguments = (
        "convert",
        FIXTURES / "giraffe" / "reads.gam",
        "-g",
        path,
        "-o",
        tmp_path / "o.bam",
    )
    result = run(*arguments, limits={resource.RLIMIT_AS: 2 << 30})
    assert result.returncode == 1 and "upgrade" in result.stderr
    assert names_in(tmp_path) == ["graph.gbz"]
