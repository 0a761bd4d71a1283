"""Expressions and columns on graph alignments, and what is said of a wrong one."""

import csv
import re

import pytest

import tagfmt
from tests.files import FIXTURES, record_lines, sam_records, tag_records, write_lines
from tests.tools import run

GBZ, GAM, GAF = (FIXTURES / "giraffe" / name for name in ("graph.gbz", "reads.gam", "reads.gaf.gz"))
EXPRESSIONS = [
    "mapq >= 30 && identity < 1",
    "matches < 99 || clipped",
    "mismatches > 0 && flag.read2",
    "flag.reverse && !flag.mreverse",
    "flag.munmap || !flag.proper_pair",
    "[AS] < 155",
    'cigar =~ "X" && rlen == qlen',
    'qname =~ "7$"',
]
ON_THE_GRAPH = [
    "off_contig > 0",
    'path =~ "(^|,)3:"',
    "pos > 500 && tlen < 0",
    'seq =~ "^[AC]A" && mapq',
]


def table(source, path, columns, **options):
    tagfmt.view(source, path, columns=columns, **options)
    with path.open(newline="") as file:
        return list(csv.reader(file, delimiter="\t"))[1:]


def reads_chosen(source, folder, expression, **options):
    """By three routes, which must agree: a table, a count, and copied records."""
    rows = table(source, folder / "a.tsv", "qname,flag.read2", expression=expression, **options)
    copy = folder / ("copy" + "".join(source.suffixes))
    copied = tagfmt.view(source, copy, expression=expression, **options).records
    assert tagfmt.view(source, count=True, expression=expression, **options).records == copied
    again = table(copy, folder / "b.tsv", "qname,flag.read2")
    assert set(map(tuple, again)) == set(map(tuple, rows))
    return set(map(tuple, rows))


@pytest.fixture(scope="module")
def tag(tmp_path_factory):
    path = tmp_path_factory.mktemp("words") / "reads.tag"
    tagfmt.convert(GAM, path, graph=GBZ, keep_tags=True)
    return path


@pytest.mark.parametrize("expression", EXPRESSIONS + ON_THE_GRAPH)
def test_an_expression_takes_the_same_reads_from_gam_gaf_and_tag(tag, tmp_path, expression):
    chosen = reads_chosen(tag, tmp_path, expression, graph=GBZ)
    assert 0 < len(chosen) < 400
    for source in (GAM, GAF):
        assert reads_chosen(source, tmp_path, expression, graph=GBZ) == chosen
        if not any(each in expression for each in ON_THE_GRAPH):
            assert reads_chosen(source, tmp_path, expression) == chosen


@pytest.mark.parametrize("name", ["reads", "multi"])
def test_the_same_holds_for_real_reads(real_data, tmp_path, name):
    folder, expression = real_data / "giraffe", "identity < 0.98 && !flag.secondary || [AS] == 150"
    tag = tmp_path / "reads.tag"
    tagfmt.convert(folder / f"{name}.gam", tag, graph=folder / "graph.gbz", keep_tags=True)
    found = [
        table(source, tmp_path / "a.tsv", "qname,flag,mapq,matches", expression=expression)
        for source in (tag, folder / f"{name}.gam", folder / f"{name}.gaf.gz")
    ]
    assert sorted(found[0]) == sorted(found[1]) == sorted(found[2]) != []


def test_the_words_are_what_the_lines_say(tag, tmp_path):
    columns = "qname,flag,path,cigar,seq,qual,matches,mismatches,clipped,identity,[AS],[XX]"
    rows = table(GAM, tmp_path / "a.tsv", columns, graph=GBZ)
    assert (tmp_path / "a.tsv").read_text().startswith("#" + columns.replace(",", "\t") + "\n")
    for row, line in zip(rows, record_lines(tag), strict=True):
        name, _, flags, path, _, cigar, _, seq, qual, *fields = line.split("\t")
        bases = {op: sum(map(int, re.findall(rf"(\d+){op}", cigar))) for op in "=XIS"}
        between = bases["="] + bases["X"] + bases["I"]
        identity = f"{bases['='] / between:.6g}" if between else "NA"
        score = next((each[5:] for each in fields if each.startswith("AS")), "NA")
        counts = [str(bases[op]) for op in "=XS"]
        assert row == [name, flags, path, cigar, seq, qual, *counts, identity, score, "NA"]


def test_bases_off_the_contigs_add_up_to_those_of_stats(tmp_path):
    for contigs in ("REF", "ALPHA"):
        rows = table(GAM, tmp_path / "a.tsv", "off_contig", graph=GBZ, contigs=contigs)
        stats = tagfmt.stats(GAM, graph=GBZ, contigs=contigs)
        assert sum(int(row[0]) for row in rows) == stats.off_reference_bases


def test_sams_words_are_of_the_projected_records(tmp_path):
    tagfmt.convert(GAM, sam := tmp_path / "a.sam", graph=GBZ)
    columns = "qname,flag,rname,pos,mapq,cigar,pnext,tlen,[NM],[MC]"
    assert table(GAM, tmp_path / "a.tsv", columns, graph=GBZ) == table(
        sam, tmp_path / "b.tsv", columns
    )


def test_our_bam_has_the_graphs_words_given_the_graph(tmp_path):
    tagfmt.convert(GAM, bam := tmp_path / "a.bam", graph=GBZ)
    columns = "qname,path,identity,off_contig"
    rows = table(bam, tmp_path / "b.tsv", columns, graph=GBZ, expression="![SA]")
    expected = table(GAM, tmp_path / "a.tsv", columns, graph=GBZ)
    assert len(rows) > 350 and all(row in expected for row in rows)


def test_flags_are_asked_of_the_sam_that_is_written(tmp_path):
    tagfmt.convert(GAM, whole := tmp_path / "whole.sam", graph=GBZ)
    tagfmt.view(GAM, part := tmp_path / "part.sam", graph=GBZ, require_flags=16, min_mapq=1)
    expected = [each for each in sam_records(whole) if each.flags & 16 and each.mapq]
    assert sam_records(part) == expected != []


def test_a_read_that_is_taken_still_knows_its_mate(tag, tmp_path):
    tagfmt.view(GAF, part := tmp_path / "a.tag", graph=GBZ, expression="flag.read1")
    places = [(each.flags, each.next) for each in tag_records(tag) if each.flags & 0x40]
    assert [(each.flags, each.next) for each in tag_records(part)] == places


def test_the_pieces_of_a_split_read_are_copied_together(tmp_path):
    gaf, options = FIXTURES / "reads.gaf", {"expression": "clipped < 5 && !flag.secondary"}
    tagfmt.view(gaf, tmp_path / "a.gaf", unselected=tmp_path / "b.gaf", **options)
    taken, left = record_lines(tmp_path / "a.gaf"), record_lines(tmp_path / "b.gaf")
    assert sorted(taken + left) == sorted(record_lines(gaf))
    assert "tp:A:S" in left[0]
    assert len(taken) == len(record_lines(gaf)) - 1


def test_names_may_have_their_suffix_and_subsamples_keep_pairs(tag, tmp_path):
    first, second = (each.name for each in tag_records(tag)[:4:2])
    names = write_lines(tmp_path / "names", [first, f"{second}/2"])
    for source in (GAM, GAF, tag):
        rows = table(source, tmp_path / "a.tsv", "qname,flag.read2", qname_file=names)
        assert rows == [[first, "0"], [first, "128"], [second, "128"]]
    samples = [table(each, tmp_path / "a.tsv", "qname", subsample=0.2) for each in (GAM, GAF, tag)]
    assert samples[0] == samples[1] == samples[2]
    assert samples[0][::2] == samples[0][1::2] and 40 < len(samples[0]) < 120


def test_a_group_that_the_header_implies_is_the_reads(tmp_path):
    lines = ["@RG\tID:a\tLB:lib", "r\t*\t4\t*\t*\t*\t*\tA\t*", "s\t*\t4\t*\t*\t*\t*\tA\t*\tRG:Z:"]
    tag = write_lines(tmp_path / "a.tag", lines)
    assert table(tag, tmp_path / "a.tsv", "qname,library", tag="RG:a") == [["r", "lib"]]


def test_a_quote_in_a_cell_stays_text(tmp_path):
    tag = write_lines(tmp_path / "a.tag", ['r\t*\t4\t*\t*\t*\t*\tAC\t"#\tXX:Z:a"b'])
    assert table(tag, tmp_path / "a.tsv", "qual,[XX],avg(qual)") == [['"#', 'a"b', "1.5"]]


@pytest.mark.parametrize(
    ("expression", "pointed_at", "advice"),
    [
        ("mapq > 3 && identiy > 0.9", "identiy", "is it identity?"),
        ("mapq = 3", "= 3", "write =="),
        ("rname == 'chr1'", "'chr1'", "double quotes"),
        ("rname == chr1", "chr1", "double quotes"),
        ("NM < 3", "NM", "[NM]"),
        ("(mapq > 3", "", "closing )"),
        ("mapq >", "", "a value"),
        ("", "", "a value"),
        ("mapq 3", "3", "an operator"),
        ('qname == "a', '"a', "closing quote"),
        ("1 + qname", "qname", "takes a number"),
        ("length(mapq)", "mapq", "takes text"),
        ("pow(mapq)", ")", "pow(x, y)"),
        ('qname =~ "(a"', '"(a"', "no regular expression"),
        ("qname =~ rname", "rname", "a pattern is text"),
        ('qname =~ "(a{900}){900}"', '"(a', "limit of 2,000"),
        ("(" * 60 + "1" + ")" * 60, "(((", "limit of 50"),
        ("!" * 60 + "1", "!!", "limit of 50"),
        ("1 == " * 60 + "1", "1 ==", "limit of 50"),
    ],
)
def test_a_wrong_expression_is_pointed_at(expression, pointed_at, advice):
    with pytest.raises(tagfmt.UsageError) as raised:
        tagfmt.view(GAM, count=True, expression=expression)
    problem, shown, pointer = str(raised.value).split("\n")
    assert advice in problem
    assert shown[pointer.index("^") :].startswith(pointed_at)


def test_a_long_expression_runs_up_to_the_limit():
    longest = "||".join(["mapq==61"] * 999) + "||mapq==60"
    counts = [
        tagfmt.view(GAM, count=True, expression=each).records for each in (longest, "mapq==60")
    ]
    assert counts[0] == counts[1] > 0
    with pytest.raises(tagfmt.UsageError, match="limit of 10,000 characters"):
        tagfmt.view(GAM, count=True, expression=longest + "||1")


def test_a_type_that_only_a_record_shows_is_an_error_at_that_record():
    with pytest.raises(tagfmt.DataError, match=r"line \d+, read .*arithmetic on"):
        tagfmt.view(FIXTURES / "reads.sam", count=True, expression="[MD] + 1")


@pytest.mark.parametrize("line", ["chr1\t9\t5", "chr1\t-1\t5", "chr1", "chr1,5,9", "chr1\t5\t9x"])
def test_a_bad_row_of_bed_is_refused_by_its_line(tmp_path, line):
    bed = write_lines(tmp_path / "a.bed", ["chr1\t1\t2", line])
    with pytest.raises(tagfmt.DataError, match=r"a\.bed, line 2: .* is not BED"):
        tagfmt.view(FIXTURES / "reads.sam", count=True, target_file=bed)


def test_the_command_line_takes_lists_from_pipes_and_warns_of_unknown_contigs():
    result = run(
        "view", FIXTURES / "reads.sam", "-L", "-", "-c", stdin=b"chr1\t0\t999\n1\t0\t9\nX\t1\t2"
    )
    assert result.stdout == run("view", FIXTURES / "reads.sam", "chr1", "-c").stdout
    assert "select nothing" in result.stderr and "X" in result.stderr


def test_identity_is_never_guessed_from_m(tmp_path):
    lines = [re.sub(r"cg:Z:\S+", "cg:Z:28M", record_lines(FIXTURES / "reads.gaf")[3])]
    gaf, graph = write_lines(tmp_path / "a.gaf", lines), FIXTURES / "graph.gfa"
    with pytest.raises(tagfmt.DataError, match="-g"):
        tagfmt.view(gaf, count=True, expression="identity < 1", skip_invalid=True)
    with pytest.raises(tagfmt.UsageError, match="--reads"):
        tagfmt.view(gaf, count=True, expression="identity < 1", graph=graph)
    options = {"graph": graph, "reads": FIXTURES / "reads.fq", "expression": "identity < 1"}
    assert table(gaf, tmp_path / "a.tsv", "qname,mismatches", **options) == [["insertion", "1"]]
    assert tagfmt.view(gaf, count=True, **options).records == 1
