"""Depth in the graph's own GFA."""

import gzip

import pytest

import tagfmt
from tests.files import FIXTURES, all_lines, record_lines, tabs, write_lines
from tests.graph.support import DUMP, write_gfa
from tests.tools import run

GRAPH = [
    "H VN:Z:1.2",
    "S x ACGTACGGTT dp:i:30 DP:f:9.5 xy:Z:kept",
    "L x + y + 4M RC:i:77 ID:Z:first",
    "S y GGTTCATC",
    "S z AAAA",
    "L y + z -",
    "L z + z - 2M",
    "J x + z + 100",
    "P p x+,y+ 4M",
]
READS = [
    "f 12 0 12 + >x>y 14 2 14 12 12 60 cs:Z::12",
    "r 14 0 14 + <y<x 14 0 14 14 14 60 cs:Z::14",
    "h 6 0 6 + >z<z 6 0 6 6 6 60 cs:Z::6",
]


@pytest.fixture
def reads(tmp_path):
    return write_lines(tmp_path / "reads.gaf", map(tabs, READS))


@pytest.mark.parametrize("source", ["file", "compressed", "pipe"])
def test_only_dp_and_rc_change(tmp_path, reads, source):
    text = (graph := write_gfa(tmp_path, *GRAPH)).read_bytes()
    if source == "compressed":
        graph.write_bytes(gzip.compress(text))
    result = run("depth", reads, "-O", "gfa", "-g", "-" if source == "pipe" else graph, stdin=text)
    assert result.stdout.decode().splitlines() == [
        tabs(line)
        for line in [
            GRAPH[0],
            "S x ACGTACGGTT dp:i:30 xy:Z:kept DP:f:1.8000",
            "L x + y + 4M ID:Z:first RC:i:2",
            "S y GGTTCATC DP:f:2.0000",
            "S z AAAA DP:f:2.0000",
            "L y + z - * RC:i:0",
            "L z + z - 2M RC:i:1",
            *GRAPH[-2:],
        ]
    ]


def test_another_source_is_written_as_gfa_with_the_tables_figures(tmp_path):
    reads, graph = FIXTURES / "giraffe/reads.gam", FIXTURES / "giraffe/graph.gbz"
    tagfmt.depth(reads, tmp_path / "depth.gfa.gz", graph=graph)
    rows = [line.split("\t") for line in all_lines(tmp_path / "depth.gfa.gz")]
    tables = {}
    for by in ("sequence", "join"):
        tagfmt.depth(reads, tmp_path / "depth.tsv", graph=graph, by=by, all_positions=True)
        tables[by] = [line.split("\t") for line in record_lines(tmp_path / "depth.tsv")]
    assert [(row[1], row[-1]) for row in rows if row[0] == "S"] == [
        (row[0], f"DP:f:{row[3]}") for row in tables["sequence"]
    ]
    assert sorted((row[1], row[3], row[-1]) for row in rows if row[0] == "L") == sorted(
        (row[0], row[3], f"RC:i:{row[6]}") for row in tables["join"]
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [({"by": "contig"}, "leave out --by contig"), ({"regions": ["x"]}, "leave out the regions")],
)
def test_what_gfa_cannot_say_is_refused(tmp_path, reads, options, message):
    with pytest.raises(tagfmt.UsageError, match=message):
        tagfmt.depth(reads, tmp_path / "out.gfa", graph=write_gfa(tmp_path, *GRAPH), **options)


def test_a_graph_that_gfa_would_have_to_cut_is_refused(tmp_path):
    reads = write_lines(tmp_path / "reads.tag", [tabs("r * 4 * * * * ACGT *")])
    with pytest.raises(tagfmt.UsageError, match="joins within its sequences"):
        tagfmt.depth(reads, tmp_path / "out.gfa", graph=DUMP)
