"""A read that its aligner split: its alignments stay apart, and its primary stays the primary."""

import pytest

import tagfmt
from tests.files import record_lines, sam_records, tabs, write_lines
from tests.graph.support import write_gfa
from tests.oracle import reverse_complement
from tests.projection.scene import bases

SEGMENTS = {1: bases(2000, 1), 2: bases(500, 2), 3: bases(2000, 3), 4: bases(300, 4)}
ROUTES = {
    "directly": [],
    "by TAG": ["tag"],
    "by GAF": ["gaf"],
    "by BAM": ["bam"],
    "by BAM and TAG": ["bam", "tag"],
}


@pytest.fixture
def graph(tmp_path):
    lines = [f"S {number} {each}" for number, each in SEGMENTS.items()]
    return write_gfa(tmp_path, *lines, "L 1 + 2 + 0M", "L 2 + 3 + 0M", "P a 1+,2+,3+ *", "P b 4+ *")


def spelled(piece):
    segment, start, end = piece
    own = SEGMENTS[abs(segment)]
    return (own if segment > 0 else reverse_complement(own))[start:end]


def step(piece):
    return f"{'><'[piece[0] < 0]}{abs(piece[0])}"


def giraffe_line(name, first, second, is_first_primary, *fields):
    """With the other piece in sa."""
    a, b = spelled(first), spelled(second)
    own, other = (first, second) if is_first_primary else (second, first)
    edits = f":{len(a)}+{b}" if is_first_primary else f"+{a}:{len(b)}"
    cigar = f"{len(a)}S{len(b)}=" if is_first_primary else f"{len(a)}={len(b)}S"
    size, place = len(a + b), f"{step(own)} {len(SEGMENTS[abs(own[0])])} {own[1]} {own[2]}"
    sa = f"sa:Z:{step(other)},{other[1]},{cigar},60,65;"
    columns = f"{name} {size} 0 {size} + {place} {own[2] - own[1]} {size} 60"
    return tabs(" ".join([columns, f"cs:Z:{edits}", sa, *fields]))


def turned(piece):
    size = len(SEGMENTS[abs(piece[0])])
    return -piece[0], size - piece[2], size - piece[1]


def projected(graph, lines, route, suffix="gaf", **options):
    path = write_lines(graph.with_name(f"in.{suffix}"), lines)
    for format in [*route, "sam"]:
        tagfmt.convert(path, path := path.with_suffix(f".next.{format}"), graph=graph, **options)
    return [(each.flags, each.contig, each.pos, each.cigar_text) for each in sam_records(path)]


@pytest.mark.parametrize("route", ROUTES.values(), ids=ROUTES)
@pytest.mark.parametrize("strand", [0, 16])
@pytest.mark.parametrize("start", [10, 1910])
def test_a_jump_between_two_alignments_is_no_deletion(graph, route, strand, start):
    pieces = (1, start, start + 90), (3, 0, 60)
    line = giraffe_line("r", *(map(turned, pieces[::-1]) if strand else pieces), not strand)
    assert projected(graph, [line], route) == [
        (strand, "a", start + 1, "90M60S"),
        (strand | 2048, "a", 2501, "90H60M"),
    ]


@pytest.mark.parametrize("route", ROUTES.values(), ids=ROUTES)
def test_unless_long_flanks_pay_for_it(graph, route):
    [record] = projected(graph, [giraffe_line("r", (1, 0, 2000), (3, 0, 900), True)], route)
    assert record == (0, "a", 1, "2000M500D900M")


@pytest.mark.parametrize("route", [[], ["bam"]])
def test_a_deletion_that_the_aligner_wrote_stands(graph, route):
    line = f"r 150 0 150 + >1>2>3 4500 1910 2560 150 650 60 cs:Z::90-{SEGMENTS[2]}:60"
    assert projected(graph, [tabs(line)], route) == [(0, "a", 1911, "90M500D60M")]


def test_and_comes_back_from_tag_that_keeps_fields(graph):
    seq = SEGMENTS[1][1910:] + SEGMENTS[3][:60]
    lines = map(tabs, ["@SQ SN:a LN:4500", f"r 0 a 1911 60 90M500D60M * 0 0 {seq} *"])
    records = projected(graph, lines, ["tag"], "sam", keep_tags=True)
    assert records == [(0, "a", 1911, "90M500D60M")]


@pytest.mark.parametrize("route", [[], ["bam"]])
@pytest.mark.parametrize("is_first", [True, False])
def test_a_short_primary_stands(graph, route, is_first):
    pieces = [(1, 10, 70), (4, 20, 110)][:: 1 if is_first else -1]
    records = projected(graph, [giraffe_line("r", *pieces, is_first)], route)
    assert [each[:3] for each in records] == [(0, "a", 11), (2048, "b", 21)]


@pytest.mark.parametrize("route", ROUTES.values(), ids=ROUTES)
def test_a_proper_pair_keeps_its_primary_even_where_a_format_cannot_name_it(graph, route):
    lines = [
        giraffe_line("r/1", (1, 10, 70), (4, 20, 110), True, "fn:Z:r/2", "pd:b:1"),
        tabs("r/2 150 0 150 + <1 2000 1620 1770 150 150 60 cs:Z::150 fp:Z:r/1 pd:b:1"),
    ]
    assert projected(graph, lines, route) == [
        (99, "a", 11, "60M90S"),
        (2147, "b", 21, "60H90M"),
        (147, "a", 231, "150M"),
    ]


def test_a_primary_between_two_pieces_is_not_inserted(graph):
    seq = SEGMENTS[1][:400] + SEGMENTS[4][:100] + SEGMENTS[1][400:800]
    lines = ["@SQ SN:a LN:4500", "@SQ SN:b LN:300"]
    lines += [
        f"r {bits} {place} 60 {cigar} * 0 0 {seq} *"
        for bits, place, cigar in [
            (0, "b 1", "400S100M400S"),
            (2048, "a 1", "400M500S"),
            (2048, "a 401", "500S400M"),
        ]
    ]
    records = projected(graph, map(tabs, lines), [], "sam", eqx=True)
    assert sorted(each[:3] for each in records) == [(0, "b", 1), (2048, "a", 1), (2048, "a", 401)]


@pytest.mark.parametrize("suffix", ["gam", "gaf.gz"])
def test_giraffes_long_reads_come_back_and_are_not_shattered(real_data, tmp_path, suffix):
    reads, graph = real_data / "giraffe-long" / f"hifi.{suffix}", real_data / "giraffe/graph.gbz"
    tagfmt.convert(reads, bam := tmp_path / "out.bam", graph=graph, contigs="GRCh38")
    assert len(sam_records(bam)) <= len(sam_records(reads.with_name("hifi.surject.bam")))
    tagfmt.convert(bam, tmp_path / "back.tag", graph=graph)
    tagfmt.convert(reads, tmp_path / "direct.tag", graph=graph)
    assert record_lines(tmp_path / "back.tag") == record_lines(tmp_path / "direct.tag")
