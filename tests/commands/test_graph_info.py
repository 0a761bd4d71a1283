"""`graph info` reads only what it shows."""

import copy
import dataclasses
import json
import logging
import pickle

import pytest

import tagfmt
from tagfmt.commands import graph_info as command
from tagfmt.graph.sources.gbz import loader
from tests.files import FIXTURES
from tests.graph.support import PANGENOME, write_gfa
from tests.tools import run

GBZ = FIXTURES / "giraffe" / "graph.gbz"
NODES = ("H VN:Z:1.1 RS:Z:REF", "S 1 ACGT", "S 2 GG", "L 1 + 2 + 0M")
SOUND, FAULTY = "0 6 >1>2", "0 6 >1>9"


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(command, "_MOST_STEPS_AT_ONCE", 0)
    monkeypatch.setattr(command, "_MOST_BASES_CHECKED", 0)


def two_samples(folder, reference=SOUND, haplotype=SOUND):
    return write_gfa(folder, *NODES, f"W A 1 chr1 {haplotype}", f"W REF 0 chr1 {reference}")


def test_the_overview_names_everything_and_measures_the_reference(tmp_path):
    result = run("graph", "info", two_samples(tmp_path, haplotype=FAULTY))
    assert result.stdout.decode().splitlines()[6:] == [
        "contigs     2",
        "samples     REF, A",
        "references  REF",
        "names       chr1",
        "",
        "contig          length    in graph  default",
        "REF#0#chr1           6           6  yes",
        "",
        "1 more: --contigs lists those that it chooses, and --all every one.",
    ]
    assert not result.stderr


def test_the_overview_of_many_contigs_fits_a_screen(tmp_path):
    haplotypes = (f"W sample{n} 1 contig{n} {SOUND}" for n in range(1000))
    references = (f"W REF 0 chr{n} {SOUND}" for n in range(200))
    graph = write_gfa(tmp_path, *NODES, *haplotypes, *references)
    text = tagfmt.graph_overview(graph)
    assert len(text.splitlines()) <= 45
    assert max(map(len, text.splitlines())) <= 100
    assert "samples     REF, sample0," in text
    assert "(1,001 in all)" in text
    assert "1,175 more" in text
    assert tagfmt.graph_overview(graph, contigs="REF").count(" yes") == 200


def test_chosen_contigs_are_measured_in_place_of_the_defaults(tmp_path):
    graph = two_samples(tmp_path, reference=FAULTY)
    assert tagfmt.graph_overview(graph, contigs="A").endswith(
        "A#1#chr1           6           6  no"
    )
    listed = json.loads(run("graph", "info", graph, "--contigs", "A", "--json").stdout)["contigs"]
    assert listed == [{"name": "A#1#chr1", "length": 6, "covered": 6, "is_default": False}]


def test_a_faulty_contig_is_an_error_if_default_or_chosen(tmp_path, as_if_large):
    with pytest.raises(tagfmt.DataError, match="line 6"):
        tagfmt.graph_info(two_samples(tmp_path, reference=FAULTY))
    with pytest.raises(tagfmt.DataError, match="line 5"):
        tagfmt.graph_overview(two_samples(tmp_path, haplotype=FAULTY), contigs="A")


def test_all_tells_of_a_faulty_haplotype(tmp_path):
    result = run("graph", "info", "--all", two_samples(tmp_path, haplotype=FAULTY))
    assert result.returncode == 0
    assert "not listed" in result.stderr


@pytest.mark.parametrize("on_demand", [True, False])
def test_haplotypes_are_read_once_and_on_demand(tmp_path, as_if_large, caplog, on_demand):
    caplog.set_level(logging.INFO)
    info = tagfmt.graph_info(two_samples(tmp_path, haplotype=FAULTY), on_demand=on_demand)
    assert (info.joins, len(caplog.messages)) == (1, 0 if on_demand else 1)
    assert info.contigs == info.contigs == (tagfmt.ContigInfo("REF#0#chr1", 6, 6, True),)
    assert len(caplog.messages) == 1
    assert not hasattr(info, "contig")


USES = {
    "equality": lambda info: info,
    "hash": hash,
    "repr": repr,
    "str": str,
    "to_dict": lambda info: json.dumps(info.to_dict()),
    "astuple": dataclasses.astuple,
    "replace": lambda info: dataclasses.replace(info, joins=0),
    "pickle": lambda info: pickle.loads(pickle.dumps(info)),
    "copy": copy.deepcopy,
    "type": lambda info: type(info.contigs),
}


@pytest.mark.parametrize("graph", [PANGENOME, GBZ], ids=["gfa", "gbz"])
@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_result_on_demand_is_like_any_other(as_if_large, graph, use):
    whole = tagfmt.graph_info(graph, on_demand=False)
    assert not all(contig.is_default for contig in whole.contigs)
    assert use(tagfmt.graph_info(graph, threads=2)) == use(whole)


def test_a_small_graphs_result_outlives_its_file(tmp_path):
    graph = two_samples(tmp_path)
    info = tagfmt.graph_info(graph)
    graph.write_text("")
    assert [contig.name for contig in info.contigs] == ["A#1#chr1", "REF#0#chr1"]


def test_a_large_graph_that_has_changed_is_refused(tmp_path, as_if_large):
    graph = tmp_path / "graph.gbz"
    graph.write_bytes(GBZ.read_bytes())
    info = tagfmt.graph_info(graph)
    graph.write_text("")
    with pytest.raises(tagfmt.DataError, match="has changed"):
        len(info.contigs)


def test_a_gbz_has_the_joins_of_its_gfa(tmp_path, monkeypatch):
    monkeypatch.setattr(loader, "_NODES_PER_TASK", 7)
    tagfmt.graph_convert(GBZ, tmp_path / "graph.gfa")
    links = (tmp_path / "graph.gfa").read_text().count("\nL\t")
    assert tagfmt.graph_info(GBZ, threads=2).joins == links > 7


@pytest.fixture
def miscopied(tmp_path):
    """A binary graph with one wrong base."""
    binary = tmp_path / "graph.tgg"
    tagfmt.graph_convert(two_samples(tmp_path), binary)
    binary.write_bytes(binary.read_bytes().replace(b"ACGTGG", b"ACGTGC"))
    return binary


def test_a_small_binary_graph_is_checked_against_its_digest(miscopied):
    with pytest.raises(tagfmt.DataError, match="do not match its digest"):
        tagfmt.graph_info(miscopied)


def test_a_large_one_is_checked_on_request(miscopied, as_if_large, caplog):
    caplog.set_level(logging.INFO)
    assert tagfmt.graph_info(miscopied).bases == 6
    assert "--check" in caplog.text
    with pytest.raises(tagfmt.DataError, match="do not match its digest"):
        tagfmt.graph_overview(miscopied, check=True)
