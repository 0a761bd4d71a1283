"""One name means one contig: in options, regions, headers and path columns, from any graph file."""

import hashlib

import pytest

import tagfmt
from tagfmt.formats.sam.format import SAM
from tagfmt.formats.tag.format import TAG
from tagfmt.records.references import AmbiguousContig, match_references
from tagfmt.records.regions import Regions
from tests.files import header_lines, tabs, tag_records, write_lines
from tests.graph.naming import (
    ALT,
    LENGTHS,
    LINKS,
    LONG,
    NODES,
    REF,
    TWO_REFERENCES,
    chosen,
    depth_rows,
    each_form,
    each_strand,
    file_info,
    lifted,
    load,
    projected,
    spelling,
    write_gaf,
    write_graph,
)
from tests.graph.support import default_contigs, write_gfa
from tests.oracle.sequences import reverse_complement
from tests.tools import run


@each_form
@each_strand
def test_a_bare_name_in_a_region_is_among_the_chosen_contigs(tmp_path, form, strand):
    graph = write_graph(tmp_path, TWO_REFERENCES, form, "OLD NEW")
    gaf = write_gaf(tmp_path, REF, strand)
    expected = [["1", "9", "1"], ["1", "10", "1"]]
    assert depth_rows(tmp_path, gaf, graph, "chr6:1010-1011", contigs="OLD") == expected
    assert depth_rows(tmp_path, gaf, graph, "chr6:10-11", contigs="NEW") == expected
    for region in ("chr6:10-11", "NEW#0#chr6:10-11"):
        rows = depth_rows(tmp_path, gaf, graph, region, contigs="NEW", by="contig")
        assert rows == [["chr6", "9", "11", "1"]]
    with pytest.raises(tagfmt.UsageError, match=r"any of OLD#0#chr6, NEW#0#chr6.*--contigs"):
        depth_rows(tmp_path, gaf, graph, "chr6")


@pytest.mark.parametrize("full_names", [False, True])
def test_a_bare_name_in_a_region_is_among_the_headers_contigs(tmp_path, full_names):
    graph, bam = write_graph(tmp_path, TWO_REFERENCES, references="OLD NEW"), tmp_path / "a.bam"
    options = {"contigs": "OLD", "full_names": full_names, "sort": "position", "write_index": True}
    tagfmt.convert(write_gaf(tmp_path, REF), bam, graph=graph, **options)
    for region in ("chr6:1010-1010", "OLD#0#chr6:1010-1010"):
        assert depth_rows(tmp_path, bam, graph, region) == [["1", "9", "1"]]
        assert tagfmt.view(bam, regions=[region], graph=graph, count=True).records == 1
    assert depth_rows(tmp_path, bam, graph, "chr6:10-10", contigs="NEW") == [["1", "9", "1"]]
    assert tagfmt.view(bam, regions=["chr6"], count=True).records == 1
    assert tagfmt.view(bam, regions=["OLD#0#chr6"], count=True).records == 1
    result = run("draw", bam, "chr6:1001-1081", "-g", graph, "-o", "-")
    assert result.returncode == 0 and b"OLD#0#chr6" in result.stdout


def test_which_regions_are_on_a_files_own_contigs(tmp_path):
    graph = load(write_graph(tmp_path, TWO_REFERENCES, references="OLD NEW"))
    lines = ("SN:decoy LN:9", "SN:chr6 LN:5000 gc:OLD#0#chr6")

    def are_own(*regions, patterns=None, format=SAM):
        return Regions(file_info(format, *lines), graph, patterns).names_own_contigs(regions)

    assert are_own("chr6:1-5", "OLD#0#chr6", "decoy", "*") and are_own("chr6", patterns="OLD")
    assert not any(map(are_own, ("NEW#0#chr6", "ctg", "1", "nothing")))
    assert not are_own("chr6", patterns="NEW") and not are_own("chr6", format=TAG)
    unmarked = file_info(SAM, "SN:chr6 LN:5000")
    assert not Regions(unmarked, graph, "NEW", "OLD").names_own_contigs(["chr6"])


def md5(nodes):
    return hashlib.md5(spelling(nodes).encode()).hexdigest()


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["SN:b LN:50", "SN:a LN:200 gc:Y#0#a"], ["Y#0#b", "Y#0#a"]),
        (["SN:b LN:50", "SN:X#0#a LN:200"], ["X#0#b", "X#0#a"]),
        (["SN:b LN:50", "SN:a LN:100"], ["X#0#b", "X#0#a"]),
        (["SN:b LN:50", "SN:a LN:110", "SN:x LN:99"], ["Y#0#b", "Y#0#a", None]),
        (["SN:b LN:50", f"SN:c LN:81 M5:{md5(ALT).upper()}"], ["Y#0#b", "Y#0#c"]),
        (["SN:b LN:50", "SN:a LN:200", "SN:c LN:81"], None),
    ],
    ids=["gc", "full name", "too long", "exact length", "M5", "nothing"],
)
def test_lines_that_tell_their_reference_settle_the_others(tmp_path, lines, expected):
    x, y = {"a": REF, "b": (6,), "c": REF, "x": (5,)}, {"a": LONG, "b": (6,), "c": ALT}
    paths = [(s, 0, name, 0, own[name]) for s, own in (("X", x), ("Y", y)) for name in own]
    graph = load(write_graph(tmp_path, paths, references="X Y"))
    if expected is None:
        with pytest.raises(AmbiguousContig, match="say which with --input-contigs"):
            match_references(file_info(SAM, *lines), graph, None)
    else:
        found = match_references(file_info(SAM, *lines), graph, None)
        assert [contig and contig.name for contig in found] == expected


AUTOINDEX = [("S1", 0, "chr1", 0, REF), ("S1", 1, "chr1", 0, ALT), ("chr1", REF)]


@each_form
@each_strand
def test_generic_paths_are_the_default_beside_haplotypes(tmp_path, form, strand):
    graph = write_graph(tmp_path, [*AUTOINDEX, ("_alt_9f_1", (3,))], form)
    assert default_contigs(graph) == chosen(graph, "chr*") == ["chr1"]
    assert projected(tmp_path, graph, ALT, strand) == ("chr1", 6)
    gaf = write_gaf(tmp_path, ALT, strand, start=20, size=40)
    assert tagfmt.stats(gaf, graph=graph).off_reference_bases == 1


@pytest.mark.parametrize(
    ("other", "expected"), [("S#1#c#0", ["chr1"]), ("S#1#c", ["chr1", "S#1#c"])]
)
def test_a_p_line_is_a_haplotype_only_with_a_phase_block(tmp_path, other, expected):
    assert default_contigs(write_graph(tmp_path, [("chr1", REF), (other, ALT)])) == expected


@pytest.mark.parametrize("patterns", [None, "*"])
def test_the_defaults_survive_conversion_to_gfa(tmp_path, patterns):
    graph = write_graph(tmp_path, AUTOINDEX, "gbz")
    tagfmt.graph_convert(graph, again := tmp_path / "again.gfa", contigs=patterns)
    assert default_contigs(again) == chosen(graph, patterns)


def test_a_region_on_a_chosen_haplotype_is_not_on_its_generic_namesake(tmp_path):
    graph, gaf = write_graph(tmp_path, AUTOINDEX), write_gaf(tmp_path, ALT, start=20, size=40)
    assert Regions(file_info(TAG), load(graph), "S1#1").resolve(["chr1:41-41"]) == [(3, 0, 1)]
    assert depth_rows(tmp_path, gaf, graph, "chr1:41-41", contigs="S1#1") == [["3", "0", "1"]]


IN_PARTS = [
    ("A#1#c#0", (1,)),
    ("A#1#c#2000", (6,)),
    ("B#0#main", (1,)),
    ("B#0#main[2000]", (6,)),
    ("W", 1, "w", 0, (1,)),
    ("W", 1, "w", 2000, (6,)),
    ("R", 0, "r", 0, (1,)),
    ("R", 0, "r", 2000, (6,)),
]


@each_form
@each_strand
@pytest.mark.parametrize(
    ("names", "contig"),
    [
        ("A#1#c#0,A#1#c#2000", "c"),
        ("B#0#main,B#0#main[2000]", "main"),
        ("W#1#w#0,W#1#w#2000", "w"),
        ("W#1#w#0[2000-2050]", "w"),
        ("R#0#r[2000]", "r"),
        ("R#r[2000]", "r"),
    ],
)
def test_a_paths_name_chooses_its_contig(tmp_path, form, strand, names, contig):
    graph = write_graph(tmp_path, IN_PARTS, form)
    listing = write_lines(tmp_path / "paths.txt", names.split(","))
    for patterns in (names, f"@{listing}"):
        assert projected(tmp_path, graph, (6,), strand, contigs=patterns) == (contig, 2006)


@pytest.mark.parametrize("name", ["R#0#r[1999]", "R#0#r[2000-2051]", "W#1#w#7"])
def test_a_range_that_no_path_has_chooses_nothing(tmp_path, name):
    with pytest.raises(tagfmt.UsageError, match="no contig"):
        chosen(write_graph(tmp_path, IN_PARTS), name)


@each_form
@each_strand
@pytest.mark.parametrize(
    ("name", "node"),
    [
        ("A#1#c#0", 1),
        ("A#1#c#2000", 6),
        ("B#0#main", 1),
        ("B#0#main[2000]", 6),
        ("W#1#w#0", 1),
        ("W#1#w#2000", 6),
        ("R#0#r[2000]", 6),
        ("zero:1000-1050", 6),
        ("one:1001-1050", 6),
        ("square[1000-1050]", 6),
    ],
)
def test_a_target_that_is_a_paths_name_counts_from_its_start(tmp_path, form, strand, name, node):
    ranges = [(each, (6,)) for each in ("zero:1000-1050", "one:1001-1050", "square[1000-1050]")]
    graph, length = write_graph(tmp_path, IN_PARTS + ranges, form), LENGTHS[node]
    flags, bases = 16 * (strand == "-"), NODES[node][5:25]
    sam = [f"@SQ SN:{name} LN:{length}", f"r {flags} {name} 6 60 20M * 0 0 {bases} *"]
    paf = [f"r 20 0 20 {strand} {name} {length} 5 25 20 20 60 cs:Z::20"]
    assert lifted(tmp_path, graph, paf, contigs="W,R") == [(node, 5)]
    assert "[" in name or lifted(tmp_path, graph, sam) == [(node, 5)]  # SAM forbids brackets
    assert tag_records(tmp_path / "out.tag")[0].seq in (bases, reverse_complement(bases))


@pytest.mark.parametrize("form", ["gfa", "tgg"])
@pytest.mark.parametrize("name", ["c:1000-1081", "c:1001-1081"])
def test_a_paths_name_outlives_graph_convert(tmp_path, form, name):
    graph, again = write_graph(tmp_path, [(name, REF), ("d", ALT)]), tmp_path / f"again.{form}"
    tagfmt.graph_convert(graph, again, contigs="c")
    sam = [f"@SQ SN:{name} LN:81", f"r 0 {name} 6 60 20M * 0 0 {NODES[1][5:25]} *"]
    assert lifted(tmp_path, again, sam) == [(1, 5)]


def test_a_range_after_a_contig_is_a_region_and_after_a_path_counts_in_it(tmp_path):
    regions = Regions(file_info(TAG), load(write_graph(tmp_path, [("c:1000-1050", (6,))])))
    assert regions.resolve(["c:1000-1050"]) == [(6, 0, 50)]
    assert regions.resolve(["c:1000-1050:3-4"]) == regions.resolve(["c:1003-1004"]) == [(6, 2, 4)]


@each_form
@each_strand
def test_a_dictionary_may_list_paths(tmp_path, form, strand):
    graph = write_graph(tmp_path, [("c:0-40", (1,)), ("c:2000-2050", (6,))], form)
    listing = write_lines(tmp_path / "ref.fai", ["c:2000-2050\t50", "c:0-40\t40"])
    assert projected(tmp_path, graph, (6,), strand, dictionary=listing) == ("c:2000-2050", 6)
    assert [sorted(line) for line in header_lines(tmp_path / "out.sam", "@SQ")] == [
        ["LN", "SN"]
    ] * 2


@each_form
@pytest.mark.parametrize(
    "names", [("c:0-41", "c:40-81"), ("c[0-41]", "c[40-81]"), ("c", "c:40-81")]
)
def test_paths_whose_ranges_overlap_are_each_a_contig(tmp_path, form, names):
    graph = write_graph(tmp_path, [(names[0], (1, 2)), (names[1], (2, 4))], form)
    tagfmt.graph_convert(graph, again := tmp_path / "again.gfa")
    assert tagfmt.SideGraph.load(graph).contigs == dict.fromkeys(names, 41)
    assert tagfmt.SideGraph.load(again).contigs == dict.fromkeys(names, 41)
    assert chosen(graph, names[1]) == [names[1]]


@each_form
@each_strand
@pytest.mark.parametrize(
    "path",
    [
        ("chr6[1000-1081]", REF),
        ("chr6[1000]", REF),
        ("G#0#chr6:1001-1081", REF),
        ("G", 0, "chr6:1000-1081", 0, REF),
        ("G", 0, "chr6[1000-1081]", 0, REF),
    ],
)
def test_a_range_in_a_name_is_the_same_in_every_form(tmp_path, form, strand, path):
    assert projected(tmp_path, write_graph(tmp_path, [path], form), REF, strand) == ("chr6", 1006)


@each_strand
@pytest.mark.parametrize("walk", ["W REF#0 1 loc 1 1 >1>2>4", "W REF#0 1 loc 0 81 >1>3>4"])
def test_minichains_haplotypes_keep_their_names(tmp_path, strand, walk):
    stable = {1: ("REF#0", 0, 0), 2: ("REF#0", 40, 0), 3: ("OTH#1", 40, 1), 4: ("REF#0", 41, 0)}
    lines = [
        f"S {node} {NODES[node]} SN:Z:{name} SO:i:{start} SR:i:{rank}"
        for node, (name, start, rank) in stable.items()
    ]
    graph = write_gfa(tmp_path, *lines, *(f"L {a} + {b} + 0M" for a, b in LINKS[:4]), walk)
    assert projected(tmp_path, graph, ALT, strand) == ("REF#0", 6)
    gaf = write_gaf(tmp_path, ALT, strand, start=20, size=40)
    assert [row[0] for row in depth_rows(tmp_path, gaf, graph, "REF#0:40-42")] == ["1", "3", "4"]
    tagfmt.graph_convert(graph, tmp_path / "other.fa", contigs="OTH")
    assert (tmp_path / "other.fa").read_text().startswith(">OTH#1\n")


def test_a_numbered_chromosome_is_still_a_bare_name(tmp_path):
    assert projected(tmp_path, write_graph(tmp_path, [("GRCh37#1", REF)]), REF) == ("1", 6)


def test_a_faulty_contig_of_the_same_haplotype_does_not_fail_a_region(tmp_path):
    graph = write_graph(tmp_path, [("R", 0, "a", 0, REF)], references="R")
    graph.write_text(graph.read_text() + tabs("W R 0 b 0 7 >6") + "\n")
    assert len(depth_rows(tmp_path, write_gaf(tmp_path, REF), graph, "a:10-12")) == 3
