"""The set of output records never depends on the order of the input."""

import random

import pytest

import tagfmt
from tagfmt.options import Reading
from tagfmt.pipeline.job import Job
from tests.checks import assert_same_lines, assert_same_records
from tests.files import record_lines, tabs, without_header, write_lines
from tests.tools import run

CLAIMS_TAG_GROUPED = "@HD\tVN:tag-1\tSO:read"
CLAIMS_SAM_GROUPED = "@HD\tVN:1.6\tSO:queryname\tGO:query"
FILLER_COUNT, FILLER_BASES = 23_000, "ACGT" * 250

STRAY_PAIR = [tabs("stray 0 65 1:0:2:- 9 2= * AC *"), tabs("stray 1 145 2:5:2:- 9 2= * AC *")]
JOINED_PAIR = [tabs("stray 0 97 1:0:2:- 9 2= 2:5 AC *"), tabs("stray 1 145 2:5:2:- 9 2= 1:0 AC *")]


@pytest.fixture(scope="module")
def far_apart(tmp_path_factory):
    """A TAG file that is grouped but for one pair, whose reads are 23 MB apart."""
    filler = (f"f{serial}\t*\t4\t*\t*\t*\t*\t{FILLER_BASES}\t*" for serial in range(FILLER_COUNT))
    lines = [CLAIMS_TAG_GROUPED, STRAY_PAIR[0], *filler, STRAY_PAIR[1]]
    return write_lines(tmp_path_factory.mktemp("far") / "far.tag", lines)


def assert_pair_was_joined(lines):
    assert sorted(line for line in lines if line.startswith("stray")) == JOINED_PAIR
    assert len(lines) == len(set(lines)) == FILLER_COUNT + 2


@pytest.mark.parametrize("threads", [1, 4])
def test_grouped_input_keeps_its_order_across_chunks(many_records, tmp_path, threads):
    texts = [str(record) for record in many_records]
    lines = [f"{copy}-{text}" for copy in range(20) for text in texts]
    tagfmt.normalize(write_lines(tmp_path / "in.tag", lines), tmp_path / "out.tag", threads=threads)
    assert_same_lines(record_lines(tmp_path / "out.tag"), lines)


@pytest.mark.parametrize("header", [[], [CLAIMS_TAG_GROUPED], ["@HD\tVN:tag-1\tSO:position"]])
def test_shuffled_tag_is_regrouped_whatever_it_claims(ref, many_tag, tmp_path, header):
    lines = record_lines(many_tag)
    random.Random(9).shuffle(lines)
    shuffled = write_lines(tmp_path / "in.tag", header + lines)
    tagfmt.convert(many_tag, tmp_path / "grouped.sam", graph=ref.path)
    tagfmt.convert(shuffled, tmp_path / "out.sam", graph=ref.path, memory="32K")
    assert_same_records(record_lines(tmp_path / "out.sam"), record_lines(tmp_path / "grouped.sam"))


def test_shuffled_sam_is_regrouped_whatever_it_claims(ref, many_tag, many_records, tmp_path):
    tagfmt.convert(many_tag, tmp_path / "grouped.sam", graph=ref.path)
    lines = record_lines(tmp_path / "grouped.sam")
    random.Random(10).shuffle(lines)
    shuffled = write_lines(tmp_path / "in.sam", [CLAIMS_SAM_GROUPED, *ref.sam_header, *lines])
    tagfmt.convert(shuffled, tmp_path / "out.tag", graph=ref.path, memory="32K")
    assert_same_records(record_lines(tmp_path / "out.tag"), many_records)


def test_a_short_ungrouped_pipe_needs_no_option():
    lines = [STRAY_PAIR[0], tabs("other * 4 * * * * AC *"), STRAY_PAIR[1]]
    result = run("normalize", "-", stdin="\n".join(lines).encode())
    found = without_header(result.stdout.decode().splitlines())
    assert_same_records(found, [*JOINED_PAIR, lines[1]])


def test_a_far_stray_in_a_file_is_found(far_apart, tmp_path):
    summary = tagfmt.normalize(far_apart, tmp_path / "out.tag")
    assert_pair_was_joined(record_lines(tmp_path / "out.tag"))
    assert summary.records == FILLER_COUNT + 2
    assert not summary.counts.get("missing_mate")


def test_a_far_stray_in_a_file_is_found_when_writing_to_stdout(far_apart):
    result = run("normalize", far_apart)
    assert result.returncode == 0, result.stderr
    assert result.stdout.count(b"@HD") == 1
    assert_pair_was_joined(without_header(result.stdout.decode().splitlines()))


def test_a_far_stray_in_a_pipe_stands_alone_and_is_counted(far_apart):
    result = run("normalize", "-", stdin=far_apart.read_bytes())
    assert result.returncode == 0, result.stderr
    assert "(--collate would have joined them): 1\n" in result.stderr
    lines = without_header(result.stdout.decode().splitlines())
    assert len(lines) == FILLER_COUNT + 2
    assert [lines[0].split()[:2], lines[-1].split()[:2]] == [["stray", "0"], ["stray", "1"]]


def test_a_fault_of_a_parted_fragment_does_not_come_before_the_restart(tmp_path):
    """Each half of the split read spells only half of its bases."""

    def line(name, start, end, node):
        place = f"{start} {end} + >{node} 500 {start} {end} {end - start} {end - start} 60"
        return tabs(f"{name} 100 {place} cs:Z::{end - start} xx:Z:{'x' * 1000}")

    graph = write_lines(tmp_path / "g.gfa", [f"S\t{node}\t{FILLER_BASES[:500]}" for node in "12"])
    filler = (line(f"f{serial}", 0, 100, 1) for serial in range(FILLER_COUNT))
    gaf = write_lines(tmp_path / "in.gaf", [line("x", 0, 50, 1), *filler, line("x", 50, 100, 2)])
    tagfmt.convert(gaf, tmp_path / "out.tag", graph=graph)
    found = [line.split()[2:6] for line in record_lines(tmp_path / "out.tag") if line[0] == "x"]
    assert found == [["0", "1:0:50:+,2:50:50:+", "60", "100="]]
    piped = run("convert", "-", "-g", graph, stdin=gaf.read_bytes())
    assert piped.returncode == 1
    assert "--collate would join them" in piped.stderr


def test_reads_without_names_are_not_one_fragment(tmp_path):
    nameless = tabs("* 0 a 1 9 4= * 0 0 ACGT *")
    sam = write_lines(tmp_path / "in.sam", ["@SQ\tSN:a\tLN:100", *[nameless] * 300_000])
    with Job(Reading, {}) as job:
        sizes = [len(chunk.data) for chunk in job.source(sam).chunks(whole_fragments=True)]
    assert max(sizes) < sum(sizes) / 3
    assert tagfmt.convert(sam, tmp_path / "out.tag").records == 300_000
    assert len({line.split()[0] for line in record_lines(tmp_path / "out.tag")}) == 300_000


def test_collate_finds_a_far_stray_in_a_pipe(far_apart):
    result = run("normalize", "-", "--collate", "-m", "4M", stdin=far_apart.read_bytes())
    assert result.returncode == 0, result.stderr
    assert_pair_was_joined(without_header(result.stdout.decode().splitlines()))


def test_a_far_supplementary_joins_a_read_that_looked_complete(tmp_path):
    filler = (f"f{n}\t4\t*\t0\t0\t*\t*\t0\t0\t{FILLER_BASES}\t*" for n in range(FILLER_COUNT))
    lines = [
        CLAIMS_SAM_GROUPED,
        "@SQ\tSN:a\tLN:100",
        tabs("stray 0 a 1 9 3=2S * 0 0 AAACC *"),
        *filler,
        tabs("stray 2048 a 51 9 3H2= * 0 0 CC *"),
    ]
    tagfmt.convert(write_lines(tmp_path / "in.sam", lines), tmp_path / "out.tag")
    found = [line for line in record_lines(tmp_path / "out.tag") if line.startswith("stray")]
    assert found == [tabs("stray * 0 1:0:3:+,1:50:2:+ 9 5= * AAACC *")]
