"""The workflow, run locally, gives what a single run gives."""

import json
import os
import re
import subprocess
import sys
from importlib.util import find_spec

import pytest

import tagfmt
from tests.checks import assert_same_records
from tests.files import (
    CHECKOUT,
    FIXTURES,
    all_lines,
    header_lines,
    record_lines,
    sam_records,
    write_lines,
)
from tests.tools import PATIENCE

pytestmark = pytest.mark.skipif(not find_spec("snakemake"), reason="Snakemake is not installed")

GRAPH = FIXTURES / "graph.gfa"
COLUMNS = ("name", "file", "reads", "read_group")
AWKWARD_NAME = "-a $(name) & é"
SAMPLES = {
    AWKWARD_NAME: ("-sorted by position; *.bam", ""),
    "graph": ("graph.gaf", "the 'reads'.fq"),
}


def snakemake(directory, rows, *arguments, **more):
    write_lines(directory / "samples.tsv", map("\t".join, [COLUMNS, *rows]))
    settings = {"samples": "samples.tsv", "graph": str(GRAPH), "truth": "truth.tag", "shards": 3}
    (directory / "config.json").write_text(json.dumps(settings | {"threads": 1} | more))
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    files = ("--snakefile", CHECKOUT / "workflow" / "Snakefile", "--configfile", "config.json")
    return subprocess.run(
        [sys.executable, "-m", "snakemake", *files, "--cores=2", "--scheduler=greedy", *arguments],
        cwd=directory,
        env=os.environ | {"PATH": path, "XDG_CACHE_HOME": str(directory / "cache")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=5 * PATIENCE,
        check=False,
    )


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """Where the workflow ran, on more reads than the graph has bases, so that most of them tie."""
    directory = tmp_path_factory.mktemp("bake-off")
    truth, fastq = directory / "truth.tag", directory / SAMPLES["graph"][1]
    tagfmt.simulate(GRAPH, truth, contigs="ALPHA,BETA", reads=6000, length=50, fastq=fastq)
    tagfmt.convert(truth, directory / SAMPLES[AWKWARD_NAME][0], graph=GRAPH, sort="position")
    tagfmt.convert(truth, directory / SAMPLES["graph"][0], graph=GRAPH)
    result = snakemake(directory, [(name, *files) for name, files in SAMPLES.items()])
    assert result.returncode == 0, result.stdout
    return directory


@pytest.mark.parametrize("name", SAMPLES)
def test_same_records_in_the_same_order_as_a_single_run(finished, tmp_path, name):
    file, reads = SAMPLES[name]
    options = {"graph": GRAPH, "reads": [finished / reads] if reads else []}
    unsorted, tag, bam = (tmp_path / each for each in ("unsorted.tag", "one.tag", "one.bam"))
    tagfmt.convert(finished / file, tag, sort="position", **options)
    tagfmt.convert(finished / file, unsorted, **options)
    tagfmt.convert(unsorted, bam, graph=GRAPH, sort="position", read_group=name)
    places = [tuple(line.split("\t")[2:4]) for line in record_lines(bam)]
    assert len(set(places)) < len(places) / 2
    assert record_lines(finished / "results" / "tag" / f"{name}.tag.gz") == record_lines(tag)
    sharded_bam = finished / "results" / "bam" / f"{name}.bam"
    assert record_lines(sharded_bam) == record_lines(bam)
    assert header_lines(sharded_bam, "@RG") == [{"ID": name, "SM": name}]


def test_every_sample_is_reported_under_its_name(finished):
    results = finished / "results"
    aligners = json.loads((results / "compare.json").read_text())["aligners"]
    scores = {each["name"]: each for each in aligners}
    assert scores.keys() == SAMPLES.keys()
    assert scores["graph"]["correct"] == 6000
    assert "<svg" in (results / "compare.html").read_text()
    for name in SAMPLES:
        assert json.loads((results / "stats" / f"{name}.json").read_text())["reads"] == 6000


def test_a_cohort_of_gam_on_a_gbz_has_duplicates_marked_across_files(tmp_path):
    gam, gbz = (str(FIXTURES / "giraffe" / name) for name in ("reads.gam", "graph.gbz"))
    tagfmt.convert(gam, tmp_path / "a.tag", graph=gbz)
    write_lines(tmp_path / "b.tag", (f"twin-{line}" for line in record_lines(tmp_path / "a.tag")))
    lanes = [gam, "b.tag"]
    tagfmt.graph_convert(gbz, tmp_path / "ref.fa", contigs="REF")
    rows = [("s", lanes[0]), ("s", lanes[1], "", "ID:second PL:ILLUMINA")]
    settings = {"truth": None, "contigs": "REF", "dict": "ref.fa", "duplicates": "mark"}
    result = snakemake(tmp_path, rows, graph=gbz, shards=2, **settings)
    assert result.returncode == 0, result.stdout
    results = tmp_path / "results"
    tagfmt.convert([gam, tmp_path / lanes[1]], tmp_path / "one.tag", graph=gbz, sort="position")
    assert_same_records(*map(record_lines, (results / "tag" / "s.tag.gz", tmp_path / "one.tag")))
    assert header_lines(results / "bam" / "s.bam", "@RG") == [
        {"ID": "s.1", "SM": "s", "PL": "OTHER"},
        {"ID": "second", "PL": "ILLUMINA", "SM": "s"},
    ]
    tagfmt.convert(gam, tmp_path / "one.bam", graph=gbz, contigs="REF", remove_duplicates=True)
    kept = [
        sum(not record.flags & 0x404 for record in sam_records(bam))
        for bam in (results / "bam" / "s.bam", tmp_path / "one.bam")
    ]
    assert kept[0] == kept[1] > 0
    assert not (results / "compare.json").exists()
    assert list(tagfmt.SideGraph.load(results / "graph.tgg").contigs) == [
        "REF#0#chr1",
        "REF#0#chr2",
    ]


def test_own_groups_are_kept_on_request_and_pairs_without_a_verdict_are_judged(tmp_path):
    gam, gbz = (str(FIXTURES / "giraffe" / name) for name in ("reads.gam", "graph.gbz"))
    lines = record_lines(FIXTURES / "giraffe" / "reads.gaf.gz")
    write_lines(tmp_path / "a.gaf", (re.sub(r"\tpd:b:.", "", line) for line in lines))
    for library in "xy":
        group = f"ID:{library},SM:b,LB:{library}"
        tagfmt.convert(gam, tmp_path / f"{library}.bam", graph=gbz, read_group=group, subsample=0.1)
    renamed = (f"y{line}" for line in record_lines(tmp_path / "y.bam"))
    tagfmt.convert([tmp_path / "x.bam", tmp_path / "y.bam"], tmp_path / "both.sam")
    header = [line for line in all_lines(tmp_path / "both.sam") if line[0] == "@"]
    write_lines(tmp_path / "b.sam", [*header, *record_lines(tmp_path / "x.bam"), *renamed])
    rows = [("a", "a.gaf"), ("b", "b.sam", "", "keep")]
    settings = {"truth": None, "duplicates": "remove", "projection": "--eqx"}
    result = snakemake(tmp_path, rows, graph=gbz, contigs="REF", shards=1, **settings)
    assert result.returncode == 0, result.stdout
    a, b = (sam_records(tmp_path / "results" / "bam" / f"{name}.bam") for name in "ab")
    assert sum(record.has(0x2) for record in a) > 0.8 * len(a)
    assert not any(code == "M" for record in a for _, code in record.cigar)
    groups = [record.tags["RG"] for record in b]
    assert groups.count("x") == groups.count("y") > 0


@pytest.mark.parametrize("name", ["../up", "it's"])
def test_an_unfit_name_is_refused(tmp_path, name):
    result = snakemake(tmp_path, [("fine", "a.tag"), (name, "b.tag")], "--dry-run")
    assert result.returncode == 1
    assert f"samples.tsv, line 3: the name {name!r} cannot be" in result.stdout


def sparse_file(path, megabytes):
    path.parent.mkdir(exist_ok=True)
    with path.open("wb") as file:
        file.truncate(megabytes * 2**20)


def planned(directory, *arguments, **settings):
    pytest.importorskip("snakemake", "9.27")  # in a dry run, older ones may print sizes as <TBD>
    (directory / "a.tag").touch()
    result = snakemake(directory, [("a", "a.tag")], "-np", *arguments, truth=None, **settings)
    assert result.returncode == 0, result.stdout
    return result.stdout


def memory_of(rule, plan):
    return int(re.search(rf"rule {rule}:.*?\bmem_mb=(\d+)", plan, re.DOTALL)[1])


@pytest.mark.parametrize(
    ("graph", "settings", "megabytes"),
    [("g.gbz", {}, 28000), ("g.gfa", {}, 16000), ("g.gbz", {"graph_mem_mb": 900}, 900)],
)
def test_parsing_asks_for_memory_by_the_graphs_size(tmp_path, graph, settings, megabytes):
    sparse_file(tmp_path / graph, 6000)
    assert memory_of("binary_graph", planned(tmp_path, graph=graph, **settings)) == megabytes


@pytest.mark.parametrize(
    ("arguments", "megabytes", "for_sorting"),
    [((), 13000, "2000M"), (("--set-resources", "split:mem_mb=8000"), 8000, "1000M")],
)
def test_jobs_ask_for_room_to_map_the_graph(tmp_path, arguments, megabytes, for_sorting):
    sparse_file(tmp_path / "results" / "graph.tgg", 9000)
    plan = planned(tmp_path, *arguments)
    assert (memory_of("split", plan), memory_of("sort_shard", plan)) == (megabytes, 4000)
    limit = re.search(r"tagfmt split .*-m (\$.*\)M)", plan)[1]
    assert subprocess.check_output(["bash", "-c", f"printf {limit}"], text=True) == for_sorting
