"""Assembly graphs, whose links overlap."""

import random
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tagfmt
from tests import generate, oracle
from tests.checks import assert_same_records
from tests.files import all_lines, record_lines, tabs, tag_records, write_lines
from tests.graph.support import contig_bases, joins_of, write_gfa
from tests.oracle.gaf import GafLine
from tests.oracle.overlaps import Assembly, turned
from tests.oracle.sequences import cigar_of, flip, letter, path_through, reverse_complement

GENOME = generate.bases(random.Random(1), 110)
SEGMENTS = [f"S a {GENOME[:70]}", f"S b {GENOME[40:]}"]
FORWARD = "r 100 0 100 + >a>b 110 5 105 100 100 60 cs:Z::100"
BACKWARD = "r 100 0 100 + <b<a 110 5 105 100 100 60 cs:Z::100"


@pytest.fixture
def two_segments(tmp_path):
    return write_gfa(tmp_path, *SEGMENTS, "L a + b + 30M", "P p a+,b+ 30M")


def write_gaf(directory, *lines):
    return write_lines(directory / "in.gaf", map(tabs, lines))


def converted(input, name, graph, **options):
    tagfmt.convert(input, output := input.with_name(name), graph=graph, **options)
    return output


def depth_rows(input, graph, **options):
    tagfmt.depth(input, output := input.with_name("depth.tsv"), graph=graph, **options)
    return [line.split("\t") for line in record_lines(output)]


def tangle(rng):
    """Return an assembly whose copies are unrelated, so that taking the wrong one shows."""
    graph = {id: generate.bases(rng, rng.randint(8, 40)) for id in rng.sample(range(1, 30), 4)}
    handles, links = [(id, strand) for id in graph for strand in "+-"], {}

    def overlap(a, b):
        most = min(len(graph[a[0]]), len(graph[b[0]])) - 1
        return rng.choice([0, most, rng.randint(1, most), rng.randint(1, most)])

    for _ in range(rng.randint(2, 7)):
        a, b = rng.choice(handles), rng.choice(handles)
        links[min((a, b), (turned(b), turned(a)))] = (a, b, overlap(a, b))
    listed = list(links.values())
    a, b, _ = rng.choice(listed)
    return Assembly(graph, [*listed, (turned(b), turned(a), overlap(a, b))])


def random_walk(rng, assembly):
    """A link with two overlaps is always taken by the same one."""
    walk, pick = [((rng.choice(list(assembly.graph)), rng.choice("+-")), 0)], rng.choice([min, max])
    while len(walk) < 6 and (exits := assembly.exits(walk[-1][0])) and rng.random() < 0.85:
        target = rng.choice(exits)[0]
        walk.append(pick(each for each in exits if each[0] == target))
    return walk


def aligned_read(rng, assembly, name):
    """Return a line of GAF as GraphAligner would write it, its TAG, and what it adds to depth."""
    walk = random_walk(rng, assembly)
    line, starts = assembly.line(walk), [start for start, _ in assembly.lay_out(walk)]
    start = rng.randrange([*starts, len(line)][1])
    stop = rng.randint(max(start, starts[-1]) + 1, len(line))
    needed = {start, stop - 1, *starts, *(each - 1 for each in starts)}
    kept = [at for at in range(start, stop) if at in needed or rng.random() > 0.03]
    letters = [letter(assembly.graph, base) for base in line]
    seq = "".join(letters[at] for at in kept)
    cs = "".join(":1" if at in kept else f"-{letters[at]}" for at in range(start, stop))
    path = "".join(f"{'><'[strand == '-']}{id}" for (id, strand), _ in walk)
    gaf = f"{name} {len(seq)} 0 {len(seq)} + {path} {len(line)} {start} {stop} 0 0 60 cs:Z:{cs}"
    steps, cigar = path_through([line[at] for at in kept]), cigar_of("M" * len(seq))
    record = oracle.Record(name, None, 0, steps, "60", cigar, None, seq, "*")
    return gaf, oracle.canonical(record, assembly.graph), assembly.depths(walk, set(kept))


def path_line(name, walk):
    steps = ",".join(f"{id}{strand}" for (id, strand), _ in walk)
    return f"P\t{name}\t{steps}\t{','.join(f'{overlap}M' for _, overlap in walk[1:]) or '*'}"


def nine_columns(path):
    return [line.split("\t")[:9] for line in record_lines(path)]


@settings(max_examples=40)
@given(seed=st.integers(0, 2**32), form=st.sampled_from(["given", "gfa", "tgg"]))
def test_spelling_depth_and_round_trips(scratch, seed, form):
    rng = random.Random(seed)
    walk = random_walk(rng, assembly := tangle(rng))
    graph = write_lines(scratch / "given.gfa", [*assembly.gfa(), path_line("p", walk)])
    if form != "given":
        tagfmt.graph_convert(graph, graph := scratch / f"converted.{form}")
    assert contig_bases(graph, scratch) == {"p": assembly.spelling(walk)}

    lines, records, depths = zip(
        *(aligned_read(rng, assembly, f"r{n}") for n in range(12)), strict=True
    )
    tag = converted(write_gaf(scratch, *lines), "out.tag", graph)
    assert_same_records(tag_records(tag), records)
    found = {(int(id), int(at)): int(depth) for id, at, depth in depth_rows(tag, graph)}
    assert found == sum(depths, Counter())

    for name, options in [
        ("out.gaf", {}), ("out.bam", {"contigs": "p"}), ("out.bam", {"contigs": "sequences"}),
    ]:  # fmt: skip
        back = converted(converted(tag, name, graph, **options), "back.tag", graph)
        assert sorted(nine_columns(back)) == sorted(nine_columns(tag))


@settings(max_examples=20)
@given(seed=st.integers(0, 2**32))
def test_a_region_selects_the_reads_that_its_depth_counts(scratch, seed):
    rng = random.Random(seed)
    graph = write_lines(scratch / "given.gfa", (assembly := tangle(rng)).gfa())
    reads = [aligned_read(rng, assembly, f"r{n}") for n in range(12)]
    tag = converted(
        write_gaf(scratch, *(read[0] for read in reads)), "sorted.tag.gz", graph,
        sort="position", write_index=True,
    )  # fmt: skip
    at = rng.randrange(len(assembly.graph[id := rng.choice(list(assembly.graph))]))
    expected = {record.name for _, record, depths in reads if depths[id, at]}
    for input in (tag, scratch / "in.gaf"):
        region = f"{id}:{at + 1}-{at + 1}"
        tagfmt.view(input, output := scratch / "view.tag", regions=[region], graph=graph)
        assert {record.name for record in tag_records(output)} == expected


def windows(rng, genome):
    """Return a chain of segments that overlap exactly, on either strand, and the walk along it."""
    graph, walk, start, end = {}, [], 0, 0
    while end < len(genome):
        overlap, strand = end - start, rng.choice("+-")
        end = min(end + rng.randint(1, 40), len(genome))
        bases = genome[start:end]
        graph[len(graph) + 1] = bases if strand == "+" else reverse_complement(bases)
        walk.append(((len(graph), strand), overlap))
        start = rng.randint(start + 1, end)
    return Assembly(graph, [(a, b, overlap) for (a, _), (b, overlap) in pairwise(walk)]), walk


@settings(max_examples=25)
@given(seed=st.integers(0, 2**32))
def test_either_copy_has_the_same_place(scratch, seed):
    rng = random.Random(seed)
    assembly, walk = windows(rng, genome := generate.bases(rng, 200))
    graph = write_lines(scratch / "given.gfa", [*assembly.gfa(), path_line("p", walk)])
    overlaps = [0, *(overlap for _, overlap in walk[:0:-1])]
    back = [(turned(handle), n) for (handle, _), n in zip(walk[::-1], overlaps, strict=True)]
    lines = assembly.line(walk), [flip(base) for base in assembly.line(back)[::-1]]
    places = [(start := rng.randrange(170), rng.randint(start + 1, 200)) for _ in range(10)]
    tags = []
    for number, line in enumerate(lines):
        records = [
            oracle.Record(
                f"r{n}", None, 0, path_through(line[start:end]), "60", ((end - start, "="),),
                None, genome[start:end], "*",
            )
            for n, (start, end) in enumerate(places)
        ]  # fmt: skip
        tags.append(write_lines(scratch / f"{number}.tag", map(oracle.canonical, records)))
        found = [line.split("\t") for line in record_lines(converted(tags[-1], "out.sam", graph))]
        assert [(row[1], row[3], row[5]) for row in found] == [
            ("0", str(start + 1), f"{end - start}M") for start, end in places
        ]
        assert len(record_lines(converted(tags[-1], "out.gaf", graph))) == len(places)
        tags.append(converted(scratch / "out.gaf", f"{number}.back.tag", graph))
    scores = tagfmt.compare(tags[0], tags[1:], graph=graph, min_overlap=1).aligners
    assert [(each.correct, each.exact) for each in scores] == [(10, 10)] * 3
    assert depth_rows(tags[0], graph) == depth_rows(tags[2], graph)


def test_a_link_is_a_join_for_each_direction(two_segments):
    assert joins_of(tagfmt.SideGraph.load(two_segments)) == [
        ((1, 39, "right"), (2, 0, "left")),
        ((1, 69, "right"), (2, 30, "left")),
    ]


@pytest.mark.parametrize(
    ("line", "path"), [(FORWARD, "1:5:35:+,2:0:65:+"), (BACKWARD, "1:5:65:+,2:30:35:+")]
)
def test_a_read_is_on_the_later_copy(tmp_path, two_segments, line, path):
    gaf = write_gaf(tmp_path, line)
    (row,) = nine_columns(converted(gaf, "out.tag", two_segments))
    assert (row[3], row[5], row[7]) == (path, "100=", GENOME[5:105])
    assert [row[:3] for row in depth_rows(gaf, two_segments, by="sequence")] == [
        ["a", "70", "65"],
        ["b", "70", "65"],
    ]
    sam = record_lines(converted(gaf, "out.sam", two_segments, contigs="sequences"))
    assert sorted(line.split("\t")[2] for line in sam) == ["a", "b"]


def test_only_matches_are_counted_on_both_copies(tmp_path, two_segments):
    cs = f"cs:Z::45*{GENOME[50]}{reverse_complement(GENOME[50])}:54"
    gaf = write_gaf(tmp_path, FORWARD.replace("cs:Z::100", cs))
    rows = depth_rows(gaf, two_segments, matches_only=True)
    covered = {("a", at) for at in range(5, 70)} | {("b", at) for at in range(65)}
    assert {(name, int(at)) for name, at, _ in rows} == covered - {("a", 50), ("b", 10)}


def test_a_read_on_the_earlier_of_unlike_copies_keeps_its_path_in_gaf(tmp_path):
    segments = [SEGMENTS[0], f"S b {reverse_complement(GENOME[40:70])}{GENOME[70:]}"]
    graph = write_gfa(tmp_path, *segments, "L a + b + 30M")
    line = tabs(f"r * 0 1:5:65:+,2:30:35:+ 60 100= * {GENOME[5:105]} *")
    gaf = converted(write_lines(tmp_path / "in.tag", [line]), "out.gaf", graph)
    assert [GafLine.parse(each).path for each in record_lines(gaf)] == [">a", ">b"]
    assert nine_columns(converted(gaf, "back.tag", graph)) == [line.split("\t")]


@pytest.mark.parametrize("line", [FORWARD, BACKWARD])
@pytest.mark.parametrize("region", ["a:45-60", "b:5-20", "p:45-60"])
def test_a_read_is_drawn_on_either_copy(tmp_path, two_segments, line, region):
    on_it = "r 20 0 20 + >a 70 42 62 20 20 60 cs:Z::20".replace("r", "inner", 1)
    tagfmt.draw(write_gaf(tmp_path, line, on_it), region, tmp_path / "out.svg", graph=two_segments)
    assert "2 reads" in (tmp_path / "out.svg").read_text()


@pytest.mark.parametrize(
    ("overlap", "message"),
    [
        ("10M1D19M", "overlap 10M1D19M, and only one without gaps"),
        ("71M", "overlaps by 71 bases, but its segments have only 70 and 70"),
        ("70M", "overlaps by 70 bases"),
        ("-3M", "overlap -3M"),
        ("30", "overlap 30,"),
    ],
)
def test_other_overlaps_are_refused_by_name(tmp_path, overlap, message):
    with pytest.raises(tagfmt.DataError, match=f"line 3: .*{message}"):
        tagfmt.graph_info(write_gfa(tmp_path, *SEGMENTS, f"L a + b + {overlap}"))


@pytest.mark.parametrize(
    ("link", "stated", "length"),
    [("OM", "*", 140), ("0M", "8M,1M", 140), ("20=1X9=", "*", 110), ("30M", "5M", 110)],
)
def test_the_links_decide_a_paths_overlaps(tmp_path, link, stated, length):
    graph = write_gfa(tmp_path, *SEGMENTS, f"L a + b + {link}", f"P p a+,b+ {stated}")
    assert tagfmt.SideGraph.load(graph).contigs == {"p": length}


@pytest.mark.parametrize("links", [[], ["L a + b + *"]])
def test_an_overlap_that_only_a_path_states_is_refused(tmp_path, links):
    with pytest.raises(tagfmt.DataError, match="overlap 30M, but the links state none"):
        tagfmt.graph_info(write_gfa(tmp_path, *SEGMENTS, *links, "P p a+,b+ 30M"))


def test_a_segment_may_lie_wholly_in_an_overlap(tmp_path):
    lines = [*SEGMENTS, f"S m {GENOME[40:70]}", "L a + m + 30M", "L m + b + 30M", "P p a+,m+,b+ *"]
    graph = write_gfa(tmp_path, *lines)
    assert contig_bases(graph, tmp_path) == {"p": GENOME}
    gaf = write_gaf(tmp_path, FORWARD.replace(">a>b", ">a>m>b"))
    assert [row[2] for row in depth_rows(gaf, graph, by="sequence")] == ["65", "65", "30"]


def test_an_assemblys_contigs_may_share_a_repeat(tmp_path):
    graph = write_gfa(tmp_path, *SEGMENTS, "L a + b + 30M", "P long a+,b+ *", "P short b+ *")
    (line,) = record_lines(converted(write_gaf(tmp_path, FORWARD), "out.sam", graph))
    assert line.split("\t")[2:6] == ["long", "6", "60", "100M"]


def test_a_length_that_two_choices_of_overlap_fit_is_refused(tmp_path):
    graph = write_gfa(tmp_path, SEGMENTS[0], "L a + a + 30M", "L a + a + 20M")
    gaf = write_gaf(tmp_path, "r 160 0 160 + >a>a>a 160 0 160 160 160 60 cs:Z::160")
    with pytest.raises(tagfmt.DataError, match="2 of the path's links have several overlaps"):
        converted(gaf, "out.tag", graph)


def test_a_length_without_the_overlaps_is_refused(tmp_path, two_segments):
    with pytest.raises(
        tagfmt.DataError, match=r"said to have 140 bases, but with each overlap .* 110"
    ):
        converted(write_gaf(tmp_path, FORWARD.replace("110", "140")), "out.tag", two_segments)


@pytest.mark.parametrize(
    ("graph", "stem", "reads"), [("bcalm", "bcalm.ga", "dip.fq"), ("inex", "inex", "inex.fa")]
)
def test_graphaligner_gaf_has_the_paths_of_its_gam(real_data, tmp_path, graph, stem, reads):
    folder = real_data / "overlaps"
    graph, found = folder / f"{graph}.gfa", {}
    for format, options in (("gaf", {"reads": folder / reads}), ("gam", {})):
        tag = tmp_path / f"{format}.tag"
        tagfmt.convert(folder / f"{stem}.{format}", tag, graph=graph, **options)
        assert tagfmt.validate(tag, graph=graph).is_valid
        found[format] = {record.name: record for record in tag_records(tag) if record.path}
    assert {name: each.path for name, each in found["gaf"].items()} == {
        name: each.path for name, each in found["gam"].items()
    }
    lines = [GafLine.parse(line) for line in all_lines(folder / f"{stem}.gaf")]
    assert sorted(line.name for line in lines) == sorted(found["gaf"])
    for line in lines:
        matches = sum(length for length, op in found["gaf"][line.name].cigar if op == "=")
        assert matches == line.matches
    for name in ("out.gaf", "out.bam"):
        there = converted(tmp_path / "gaf.tag", name, graph, contigs="sequences")
        back = converted(there, "back.tag", graph)
        assert sorted(nine_columns(back)) == sorted(nine_columns(tmp_path / "gaf.tag"))
