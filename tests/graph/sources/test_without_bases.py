"""A GFA whose segments are * with LN serves whatever needs no bases."""

import pytest

import tagfmt
from tagfmt.errors import GraphNeeded
from tests.files import record_lines, tabs, write_lines
from tests.oracle.gam import alignment, group, mapping
from tests.oracle.sequences import reverse_complement
from tests.tools import run

BASES = {4: "TTGACCA", 1: "GATTACAGGC", 2: "A", 3: "C"}
REST = ["L 1 + 2 + 0M", "L 1 + 3 + 0M", "L 2 + 4 + 0M", "L 3 + 4 + 0M", "P ref 1+,2+,4+ *"]
READ = "ACAGGCCTTGT"
LINES = [
    "f 11 0 11 + >1>3>4 18 4 15 10 11 60 cs:Z::10*AT",
    "b 11 0 11 + <4<3<1 18 3 14 10 11 60 cg:Z:1X10=",
]


def write(path, lines):
    return write_lines(path, map(tabs, lines))


@pytest.fixture
def whole(tmp_path):
    return write(tmp_path / "whole.gfa", [*(f"S {id} {BASES[id]}" for id in BASES), *REST])


@pytest.fixture(params=["gfa", "mixed", "binary"])
def bare(tmp_path, request):
    kept = (1, 3) if request.param == "mixed" else ()
    segments = (f"S {id} {BASES[id] if id in kept else '*'} LN:i:{len(BASES[id])}" for id in BASES)
    gfa = write(tmp_path / "bare.gfa", [*segments, *REST])
    if request.param != "binary":
        return gfa
    tagfmt.graph_convert(gfa, tmp_path / "bare.tgg")
    return tmp_path / "bare.tgg"


@pytest.fixture
def gaf(tmp_path):
    return write(tmp_path / "in.gaf", LINES)


@pytest.fixture
def reads(tmp_path):
    return write_lines(tmp_path / "reads.fa", [">f", READ, ">b", reverse_complement(READ)])


def lines_of(command, input, **options):
    command(input, input.parent / "out", **options)
    return record_lines(input.parent / "out")


def test_it_is_described_and_written_with_its_lengths(bare, tmp_path):
    info = tagfmt.graph_info(bare)
    assert (info.sequences, info.bases, info.joins, info.digest) == (4, 19, 4, None)
    assert [(each.name, each.length) for each in info.contigs] == [("ref", 18)]
    tagfmt.graph_convert(bare, tmp_path / "out.gfa")
    segments = [f"S {id} * LN:i:{len(BASES[id])}" for id in sorted(BASES)]
    assert (tmp_path / "out.gfa").read_text().splitlines()[1:] == list(map(tabs, segments + REST))


def test_setting_bases_aside_is_told(tmp_path):
    graph = write(tmp_path / "g.gfa", ["S a ACGT", "S b * LN:i:9"])
    result = run("graph", "info", graph)
    assert "lacks the bases of 1 of its 2 segments" in result.stderr
    assert b"digest      none" in result.stdout


@pytest.mark.parametrize("segment", ["*", "* LN:i:0", "* LN:i:-1", "* LN:i:9999999999"])
def test_a_segment_needs_bases_or_a_length(tmp_path, segment):
    with pytest.raises(tagfmt.DataError, match=r"line 2: .*LN"):
        tagfmt.graph_info(write(tmp_path / "g.gfa", ["S 1 A", f"S 2 {segment}"]))


def test_counts_are_those_on_the_whole_graph(bare, whole, gaf, reads, tmp_path):
    tag, gam = tmp_path / "in.tag", tmp_path / "in.gam"
    tagfmt.convert(gaf, tag, graph=whole, reads=reads)
    path = [mapping(1, 4, edits=[(6, 6)]), mapping(3), mapping(4, edits=[(3, 3), (1, 1, "T")])]
    gam.write_bytes(group([alignment(name=name, sequence=READ, path=path) for name in "fb"]))
    for file in (gaf, tag, gam):
        rows = lines_of(tagfmt.depth, file, graph=bare, by="sequence")
        assert [row.split()[:3] for row in rows] == [
            ["1", "10", "12"],
            ["3", "1", "2"],
            ["4", "7", "8"],
        ]
        for by in ("base", "join"):
            found = lines_of(tagfmt.depth, file, graph=bare, by=by)
            assert found == lines_of(tagfmt.depth, file, graph=whole, by=by) != []
        stats = tagfmt.stats(file, graph=bare)
        assert (stats.matching_bases, stats.off_reference_bases, stats.joins) == (20, 2, 4)
        assert not tagfmt.validate(file, graph=bare).counts


def test_regions_are_found_by_the_index(bare, gaf, tmp_path):
    tagfmt.sort(gaf, tmp_path / "s.gaf.gz", graph=bare, write_index=True)
    for region, count in (("ref:1-4", 0), ("ref:5-5", 2)):
        assert (
            len(lines_of(tagfmt.view, tmp_path / "s.gaf.gz", graph=bare, regions=[region])) == count
        )


def test_with_its_reads_gaf_gives_the_same_tag(bare, whole, gaf, reads):
    found = lines_of(tagfmt.convert, gaf, graph=bare, reads=reads)
    assert found == lines_of(tagfmt.convert, gaf, graph=whole, reads=reads) != []


def test_m_leaves_the_matches_unknown(bare, reads, tmp_path):
    gaf = write(tmp_path / "m.gaf", ["f 11 0 11 + >1>3>4 18 4 15 10 11 60 cg:Z:11M"])
    stats = tagfmt.stats(gaf, graph=bare, reads=reads)
    assert (stats.aligned_bases, stats.matching_bases) == (11, None)
    with pytest.raises(GraphNeeded, match=r"= from X under M needs the graph's bases"):
        tagfmt.convert(gaf, tmp_path / "out.tag", graph=bare, reads=reads)


def test_what_needs_bases_names_the_graph(bare, gaf, reads, tmp_path):
    out = tmp_path / "out"
    for job in (
        lambda: tagfmt.convert(gaf, out, graph=bare, skip_invalid=True),
        lambda: tagfmt.convert(gaf, out, graph=bare, reads=reads, format="sam"),
        lambda: tagfmt.convert(gaf, out, graph=bare, reads=reads, format="gaf"),
        lambda: tagfmt.depth(gaf, out, graph=bare, by="contig"),
        lambda: tagfmt.draw(gaf, "ref:1-9", out, graph=bare),
        lambda: tagfmt.simulate(bare, out),
        lambda: tagfmt.graph_convert(bare, out, format="fasta"),
        lambda: tagfmt.SideGraph.load(bare).sequence(1),
    ):
        with pytest.raises(GraphNeeded, match=rf"graph's bases, but .*{bare.name} .*sequences"):
            job()


def test_without_joins_it_is_as_good_as_a_header(tmp_path):
    graph = write(tmp_path / "g.gfa", ["S 1 * LN:i:30", "P c 1+ *"])
    gaf = write(tmp_path / "in.gaf", ["r 4 0 4 + <1 30 2 6 4 4 60 cs:Z:=GGTA"])
    [record] = lines_of(tagfmt.convert, gaf, graph=graph, format="sam")
    assert record.split()[1:6] + record.split()[9:10] == ["16", "c", "25", "60", "4M", "TACC"]
    with pytest.raises(GraphNeeded, match=r"g\.gfa"):
        tagfmt.graph_convert(graph, tmp_path / "out.fa")


def test_tag_of_another_graph_is_refused(whole, gaf, reads, tmp_path):
    tagfmt.convert(gaf, tmp_path / "in.tag", graph=whole, reads=reads)
    other = write(tmp_path / "other.gfa", [f"S {id} * LN:i:20" for id in BASES])
    with pytest.raises(tagfmt.DataError, match="made on another graph"):
        tagfmt.stats(tmp_path / "in.tag", graph=other)
