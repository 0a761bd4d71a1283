"""Inputs of the kinds that the fuzzer has broken the product with."""

import gzip
import re
import struct

import pytest

import tagfmt
from tests.files import FIXTURES, content, tabs, write_bam, write_lines
from tests.graph.binary import BinaryGraph


@pytest.mark.parametrize("value", [0, False, "", [], {}], ids=repr)
@pytest.mark.parametrize("array", ["segment_names", "ranges"])
def test_only_null_stands_for_an_absent_array(tmp_path, array, value):
    graph = BinaryGraph(tmp_path, "graph.gfa")
    if array == "ranges":
        graph.entries["contigs"][0]["walks"][0][2] = value
    else:
        graph.entries[array] = value
    with pytest.raises(tagfmt.DataError, match="truncated or corrupt"):
        tagfmt.SideGraph.load(graph.save())


@pytest.mark.parametrize("array", ["steps", "ranges", "starts"])
def test_a_graph_is_checked_before_it_is_cut(tmp_path, array):
    graph = BinaryGraph(tmp_path, "side_graph.sql")
    _, steps, ranges = next(
        walk for contig in graph.entries["contigs"] for walk in contig["walks"] if walk[2]
    )
    places = {"steps": steps, "ranges": ranges, "starts": graph.entries["starts"]}
    graph.array(places[array])[:4] = struct.pack("<I", 1 << 20)
    with pytest.raises(tagfmt.DataError, match=r"outside (its|the) graph"):
        tagfmt.graph_convert(graph.save(), tmp_path / "cut.gfa")


@pytest.mark.parametrize(
    ("name", "problem"),
    [("", "empty or not printable"), ("\ud800", "not printable"), ("chr2", "two contigs")],
    ids=["empty", "surrogate", "repeated"],
)
def test_a_binary_graph_names_its_contigs_fitly(tmp_path, name, problem):
    graph = BinaryGraph(tmp_path, "ref.fa")
    graph.entries["contigs"][0]["name"] = name
    with pytest.raises(tagfmt.DataError, match=problem):
        tagfmt.SideGraph.load(graph.save())


@pytest.mark.parametrize(
    "lines",
    [[">a\x01", "ACGT", ">a\x02", "ACGT"], ["S\t1\tACGT", "P\ta\x01\t1+\t*"]],
    ids=["fasta", "gfa"],
)
def test_a_contig_name_has_no_control_codes(tmp_path, lines):
    with pytest.raises(tagfmt.DataError, match=r"'a\\x01' is empty or not printable"):
        tagfmt.SideGraph.load(write_lines(tmp_path / "graph", lines))


@pytest.mark.parametrize("format", ["tag", "sam"])
@pytest.mark.parametrize(
    "fields",
    [b"XAA XHH1AE3\0", b"XAA\xc5XHH1AE3\0", b"XAAxXHH1A\xc53\0", b"XHH1AE\0XZZa\0"],
    ids=["space", "high byte", "not hex", "odd digits"],
)
def test_a_bam_field_that_text_would_refuse_is_refused(tmp_path, fields, format):
    lines = ["@SQ SN:chr1 LN:9", "r 4 * 0 0 * * 0 0 ACGT * XA:A:x XH:H:1AE3"]
    sam = write_lines(tmp_path / "in.sam", map(tabs, lines))
    bam = write_bam(tmp_path / "in.bam", sam)
    bam.write_bytes(gzip.compress(content(bam).replace(b"XAAxXHH1AE3\0", fields)))
    with pytest.raises(tagfmt.DataError, match=r"field X[AH] has a value that its type does not"):
        tagfmt.convert(bam, tmp_path / "out", format=format, keep_tags=True)


@pytest.mark.parametrize("line", ["@SQ", "@RG"])
def test_a_late_header_line_with_no_fields_is_refused(tmp_path, line):
    source = write_lines(tmp_path / "in.tag", [tabs("r * 4 * * * * ACGT *"), line])
    with pytest.raises(tagfmt.DataError, match="line 2: this line contradicts"):
        tagfmt.normalize(source, tmp_path / "out.tag")


@pytest.mark.parametrize(("strand", "seq"), [("+", "ACTGC"), ("-", "GCAGT")])
def test_u_in_a_graph_matches_on_neither_strand(tmp_path, strand, seq):
    graph = write_lines(tmp_path / "ref.fa", [">rna", "ACUGC"])
    alignment = tagfmt.Alignment.parse(tabs(f"r * 0 1:0:5:{strand} 0 5M * {seq} *"))
    assert str(alignment.canonical(graph).cigar) == "2=1X2="


def test_a_walk_far_along_its_contig_is_padded_in_whole_lines(tmp_path):
    graph = write_lines(tmp_path / "g.gfa", map(tabs, ["S 1 ACGT", "W s 0 c 3000000 3000004 >1"]))
    tagfmt.graph_convert(graph, tmp_path / "out.fa")
    assert (tmp_path / "out.fa").read_text() == ">c\n" + f"{'N' * 60}\n" * 50_000 + "ACGT\n"


@pytest.mark.parametrize(
    ("placement", "column"), [("1:0:1:- 0 4=", "PATH"), ("1:0:3:- 0 3=", "SEQ")]
)
@pytest.mark.parametrize("method", ["graph_bases", "modified_bases"])
def test_bases_are_not_placed_by_a_cigar_that_does_not_fit(placement, column, method):
    alignment = tagfmt.Alignment.parse(tabs(f"r * 0 {placement} * ACGT * MM:Z:N+m,3;"))
    with pytest.raises(tagfmt.DataError, match=f"{column} has . bases but CIGAR"):
        getattr(alignment, method)()


def test_a_skip_of_billions_of_bases_is_not_walked():
    line = tabs("r * 0 1:5:2000000002:-,2:0:0:+,3:7:2:+ 0 1S1=2000000000N3= * ACGTA *")
    expected = [None, (1, 2_000_000_006, "-"), (1, 5, "-"), (3, 7, "+"), (3, 8, "+")]
    assert tagfmt.Alignment.parse(line).graph_bases() == expected


def test_the_mean_depth_of_an_empty_sequence_is_0(tmp_path):
    graph = write_lines(tmp_path / "ref.fa", [">a", "ACGT", ">empty"])
    reads = write_lines(tmp_path / "in.tag", [tabs("r * 0 1:0:2:+ 0 2= * AC *")])
    tagfmt.depth(reads, tmp_path / "out.gfa", graph=graph)
    assert re.findall(r"DP:f:(\S+)", (tmp_path / "out.gfa").read_text()) == ["0.5000", "0.0000"]


def test_a_join_from_a_region_to_no_sequence_is_refused(tmp_path):
    graph = BinaryGraph(tmp_path, "side_graph.sql")
    sides = graph.array(graph.entries["joins"]).cast("Q")
    for second in range(1, len(sides), 2):
        sides[second] |= 1 << 50
    with pytest.raises(tagfmt.DataError, match="corrupt"):
        tagfmt.SideGraph.load(graph.save()).to_networkx("10", radius=2)


def test_a_neighbour_with_no_length_is_refused(tmp_path):
    graph = BinaryGraph(tmp_path, "graph.gfa")
    starts = graph.array(graph.entries["starts"]).cast("q")
    starts[2] = starts[1]
    with pytest.raises(tagfmt.DataError, match="corrupt"):
        tagfmt.SideGraph.load(graph.save()).to_networkx("1", radius=3)


def test_a_deletion_through_a_sequence_of_negative_length_is_refused(tmp_path):
    graph = BinaryGraph(tmp_path, "graph.gfa")
    starts = graph.array(graph.entries["starts"]).cast("q")
    starts[2] = -(1 << 62)  # the end of sequence 2 and the start of 3, which both lead from 1 to 4
    reads = write_lines(tmp_path / "in.tag", [tabs("r * 0 1:0:2:+,4:0:2:+ 0 4= * CGCG *")])
    with pytest.raises(tagfmt.DataError, match=r"damaged\.tgg: it is corrupt"):
        tagfmt.convert(reads, tmp_path / "out.gaf", graph=graph.save())


@pytest.mark.parametrize("byte", b"\xff\n<")
@pytest.mark.parametrize("use", ["draw", "fasta", "dictionary", "sequence"])
def test_a_base_that_is_no_letter_does_not_become_text(tmp_path, use, byte):
    graph = BinaryGraph(tmp_path, "ref.fa")
    graph.array(graph.entries["bases"])[5] = byte
    path, fasta = graph.save(), FIXTURES / "ref.fa"
    reads = write_lines(tmp_path / "in.tag", [tabs("r * 4 * * * * ACGT *")])
    uses = {
        "draw": lambda: tagfmt.draw(reads, "chr1:1-20", tmp_path / "out.svg", graph=path),
        "fasta": lambda: tagfmt.graph_convert(path, tmp_path / "out.fa"),
        "dictionary": lambda: tagfmt.convert(
            reads, tmp_path / "a.sam", graph=path, dictionary=fasta
        ),
        "sequence": lambda: tagfmt.SideGraph.load(path).sequence(1),
    }
    with pytest.raises(tagfmt.DataError, match=r"damaged\.tgg: it is corrupt"):
        uses[use]()


@pytest.mark.parametrize("lines", [["decoy 0"], ["@HD VN:tag-1", "@SQ SN:decoy LN:0"], [">decoy"]])
def test_no_kind_of_dictionary_has_an_empty_contig(tmp_path, lines):
    listing = write_lines(tmp_path / "listing", map(tabs, lines))
    options = {"graph": FIXTURES / "ref.fa", "dictionary": listing}
    with pytest.raises(tagfmt.DataError, match="listing: decoy has no bases"):
        tagfmt.convert(FIXTURES / "messy.tag", tmp_path / "out.sam", **options)
