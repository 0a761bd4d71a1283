"""One name means one contig: in options, regions, headers and path columns, from any graph file."""

import gzip
import hashlib
import logging
import random
import time
from contextlib import ExitStack

import pytest

import tagfmt
from tagfmt.formats.sam.format import SAM
from tagfmt.formats.tag.format import TAG
from tagfmt.formats.tgi.index import WINDOW
from tagfmt.graph.choice import choose_contigs, read_patterns
from tagfmt.graph.contigs import CourseReader
from tagfmt.io.files.input import Input
from tagfmt.io.threads import Pool
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.references import AmbiguousContig, match_references
from tagfmt.records.regions import END, Regions
from tests.files import header_lines, record_lines, tabs, tag_records, write_lines
from tests.graph.support import default_contigs, random_pangenome, write_gfa
from tests.oracle.gbz import encode_gbz
from tests.oracle.sequences import reverse_complement
from tests.tools import run

_rng = random.Random(20)
LENGTHS = {1: 40, 2: 1, 3: 1, 4: 40, 5: 30, 6: 50}
NODES = {node: "".join(_rng.choices("ACGT", k=size)) for node, size in LENGTHS.items()}
NODES |= {2: "A", 3: "G"}
LINKS = [(1, 2), (1, 3), (2, 4), (3, 4), (1, 5), (5, 4)]
GENERIC = ("_gbwt_ref", 0xFFFFFFFF)
REF, ALT, LONG = (1, 2, 4), (1, 3, 4), (1, 5, 4)

each_form = pytest.mark.parametrize("form", ["gfa", "gbz", "tgg"])
each_strand = pytest.mark.parametrize("strand", "+-")


def spelling(nodes):
    return "".join(NODES[node] for node in nodes)


def write_graph(directory, paths, form="gfa", references=""):
    """Each path is a P line's name and nodes; or a sample, haplotype, contig, start and nodes."""
    if form == "gbz":
        placed = ((*GENERIC, path[0], 0, path[1]) if len(path) == 2 else path for path in paths)
        listed = [(*path[:4], [(node, False) for node in path[4]]) for path in placed]
        data = encode_gbz(NODES, listed, reference_samples=references)
        (graph := directory / "graph.gbz").write_bytes(data)
        return graph
    lines = [f"S {node} {bases}" for node, bases in NODES.items()]
    lines += [f"L {a} + {b} + 0M" for a, b in LINKS]
    for *heading, nodes in paths:
        if len(heading) == 1:
            lines.append(f"P {heading[0]} {','.join(f'{node}+' for node in nodes)} *")
        else:
            heading.append(heading[3] + len(spelling(nodes)))
            lines.append(f"W {' '.join(map(str, heading))} {''.join(f'>{n}' for n in nodes)}")
    header = f"H\tVN:Z:1.1\tRS:Z:{references}"
    graph = write_lines(directory / "graph.gfa", [header, *map(tabs, lines)])
    if form == "tgg":
        tagfmt.graph_convert(graph, graph := directory / "graph.tgg")
    return graph


def load(path):
    return tagfmt.SideGraph.load(path)._graph


def chosen(graph, patterns):
    with ExitStack() as stack:
        patterns = read_patterns(patterns, lambda path: stack.enter_context(Input(path, Pool())))
    return [contig.name for contig in choose_contigs(load(graph), patterns)]


def file_info(format, *lines):
    return FileInfo("in", format, Header(tuple(tabs(f"@SQ {line}") for line in lines)))


def write_gaf(directory, nodes, strand="+", start=5, size=30):
    length = len(spelling(nodes))
    path = "".join(f">{node}" for node in nodes)
    if strand == "-":
        path, start = "".join(f"<{node}" for node in reversed(nodes)), length - start - size
    line = f"r {size} 0 {size} + {path} {length} {start} {start + size} {size} {size} 60"
    return write_lines(directory / "in.gaf", [tabs(f"{line} cs:Z::{size}")])


def projected(directory, graph, nodes, strand="+", **options):
    gaf = write_gaf(directory, nodes, strand)
    tagfmt.convert(gaf, directory / "out.sam", graph=graph, **options)
    _, flags, contig, position = record_lines(directory / "out.sam")[0].split("\t")[:4]
    assert flags == ("16" if strand == "-" else "0")
    return contig, int(position)


def lifted(directory, graph, lines, **options):
    """Return the sequence and offset of each record."""
    path = write_lines(directory / "in", map(tabs, lines))
    tagfmt.convert(path, directory / "out.tag", graph=graph, **options)
    return [min(record.path)[:2] for record in tag_records(directory / "out.tag")]


def depth_rows(directory, input, graph, region, **options):
    tagfmt.depth(input, directory / "depth.tsv", regions=[region], graph=graph, **options)
    lines = (directory / "depth.tsv").read_text().splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


TWO_REFERENCES = [
    ("OLD", 0, "chr6", 1000, REF),
    ("NEW", 0, "chr6", 0, LONG),
    ("OLD", 0, "chr7", 0, (6,)),
    ("NEW", 0, "chr7", 0, (6,)),
    ("H", 1, "ctg", 0, ALT),
]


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


CHROMOSOMES = ["chr1", "chr10", "chr1_random", "chrM"]


@pytest.fixture
def genome(tmp_path):
    paths = [(sample, 0, name, 0, (6,)) for sample in "RH" for name in CHROMOSOMES]
    return write_graph(tmp_path, [*paths, ("chrM", (6,)), ("a,b*", (5,))], references="R")


@pytest.mark.parametrize(
    ("patterns", "expected"),
    [
        ("R,^*_random", "R#0#chr1 R#0#chr10 R#0#chrM"),
        (["^chr1*", "H"], "H#0#chrM"),
        ("^chrM, ^R#0#chr10", "R#0#chr1 R#0#chr1_random"),
        ("chr1,^H", "R#0#chr1"),
        ("R#0#chr1[0-9]", "R#0#chr10"),
        ("chr[M]", "R#0#chrM chrM"),
        ("chr?0", "R#0#chr10 H#0#chr10"),
        ("sequences,^[2-5]", "1 6"),
        ("a,b*", "a,b*"),
    ],
)
def test_patterns(genome, patterns, expected):
    assert chosen(genome, patterns) == expected.split()


def test_leaving_out_all_is_refused_and_nothing_gets_a_warning(genome, caplog):
    with pytest.raises(tagfmt.UsageError, match="leaves out all"):
        chosen(genome, "H,^chr*")
    with caplog.at_level(logging.INFO, "tagfmt"):
        assert len(chosen(genome, "H,^chrEBV")) == 4
    assert "^chrEBV leaves out nothing" in caplog.text


def test_what_is_left_of_the_defaults_must_still_be_one_reference(tmp_path):
    graph = write_graph(tmp_path, TWO_REFERENCES, references="OLD NEW")
    assert projected(tmp_path, graph, REF, contigs="^NEW") == ("chr6", 1006)
    with pytest.raises(tagfmt.UsageError, match="more than one reference"):
        projected(tmp_path, graph, REF, contigs="^chr7")


@pytest.mark.parametrize(
    "data",
    [
        b"H#0#chrM\na,b*",
        b"#NAME\tLENGTH\r\n\r\nH#0#chrM\t50\r\na,b* 30\r\n",
        b"@HD\tVN:1.6\n@SQ\tSN:H#0#chrM\tLN:50\n@SQ\tLN:30\tSN:a,b*\n",
        "H#0#chrM\na,b*\n".encode("utf-16"),
        gzip.compress(b"H#0#chrM\na,b*\n"),
    ],
    ids=["plain", "columns", "dictionary", "utf-16", "gzip"],
)
def test_a_file_lists_whole_names(genome, tmp_path, data):
    (listing := tmp_path / "list").write_bytes(data)
    assert chosen(genome, f"chrM,@{listing}") == ["chrM", "H#0#chrM", "a,b*"]
    assert chosen(genome, f"H,^@{listing},^chr1?*") == ["H#0#chr1"]


@pytest.mark.parametrize(
    ("data", "error", "words"),
    [
        (b"\n", tagfmt.DataError, "list: it lists no contigs"),
        (b">chr1\nACGT\n", tagfmt.DataError, "list, line 1: this is no contig's name"),
        (b"chrM\nchr*\n", tagfmt.UsageError, r"list, line 2: no contig .* 'chr\*'"),
    ],
)
def test_a_bad_list_is_refused_with_its_line(genome, tmp_path, data, error, words):
    (tmp_path / "list").write_bytes(data)
    with pytest.raises(error, match=words):
        chosen(genome, f"@{tmp_path / 'list'}")


def test_a_list_may_be_a_pipe(genome, tmp_path):
    arguments = ("convert", write_gaf(tmp_path, (6,)), "-g", genome, "--contigs", "@-", "-O", "sam")
    assert b"\tchr10\t6\t" in run(*arguments, stdin=b"H#0#chr10\n").stdout


def test_a_long_list_is_quick_and_reads_no_contig(tmp_path):
    paths = [(f"S{n % 200}", 1, f"c{n}", start, (6,)) for n in range(10_000) for start in (9, 99)]
    graph = load(write_graph(tmp_path, paths))
    names = [f"{sample}#1#{contig}#{start}" for sample, _, contig, start, _ in paths]
    began = time.process_time()
    found = choose_contigs(graph, [*names, *(f"^c{n}" for n in range(5_000))])
    assert len(found) == 5_000 and time.process_time() - began < 10
    assert all(isinstance(contig.source, CourseReader) for contig in graph.contigs)


def test_rows_of_bed_on_a_graph(tmp_path):
    graph = load(write_graph(tmp_path, TWO_REFERENCES, references="OLD NEW"))
    rows = [("chr6", 1030, 1045), ("x", 0, 1), ("chr6", 1020, 1032), ("6", 3, END), ("99", 0, 1)]
    points = [("chr6", 1005, 1005), ("chr6", 1040, 1040), ("chr6", 1000, 1000), ("ctg", 0, 0)]
    resolve = Regions(file_info(TAG), graph, "OLD").resolve_ranges
    assert resolve(rows) == ([(1, 20, 40), (2, 0, 1), (4, 0, 4), (6, 3, END)], ["x", "99"])
    assert resolve(points) == ([(1, 5, 5), (2, 0, 1)], [])


def test_rows_of_bed_on_a_linear_file_are_only_by_name():
    regions = Regions(file_info(SAM, "SN:a LN:90", "SN:b LN:90 gc:R#0#b"), None)
    rows = [("R#0#b", 5, 9), ("1", 0, 9), ("b", 9, 12), ("a", 7, 7)]
    assert regions.resolve_ranges(rows) == ([(0, 7, 7), (1, 5, 12)], ["1"])


@pytest.mark.parametrize("seed", range(20))
def test_the_alleles_within_many_rows_are_those_within_each(tmp_path, seed):
    rng = random.Random(seed)
    graph = load(write_lines(tmp_path / "random.gfa", random_pangenome(rng)))
    starts = [(rng.choice(["c1", "c2"]), rng.randrange(150)) for _ in range(8)]
    rows = [(name, start, start + rng.choice([1, 2, 30])) for name, start in starts]
    regions = Regions(file_info(TAG), graph)

    def bases(rows):
        intervals, _ = regions.resolve_ranges(rows, between=True)
        return {(node, at) for node, start, end in intervals for at in range(start, end)}

    assert bases(rows) == set().union(*(bases([row]) for row in rows))


@pytest.mark.parametrize("point", [WINDOW, 2 * WINDOW])
def test_an_index_finds_what_spans_a_point(tmp_path, point):
    spans = {"before": point - 4, "across": point - 2, "after": point}
    lines = [tabs(f"{name} * 0 1:{at}:4:+ 60 4M * ACGT *") for name, at in spans.items()]
    tag = write_lines(tmp_path / "in.tag", lines)
    tagfmt.sort(tag, indexed := tmp_path / "in.tag.gz", write_index=True)
    bed = write_lines(tmp_path / "point.bed", [f"1\t{point}\t{point}"])
    with tagfmt.open(indexed, target_file=bed) as reader:
        assert [each.name for each in reader] == ["across"]
