import random
import resource
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests import generate, oracle
from tests.checks import assert_same_lines, assert_same_records
from tests.files import (
    all_lines,
    header_lines,
    names_in,
    record_lines,
    tabs,
    write_bam,
    write_lines,
)
from tests.tools import run

KEYS = {"position": oracle.position_key, "read": oracle.read_key}
CONTIGS = ["z", "chr10", "chr2"]
NAMES = [
    "r",
    "r1",
    "r10",
    "r2",
    "R",
    "r:",
    "r!",
    "a-long-shared-prefix-1",
    "a-long-shared-prefix-2",
]
NUMBERS = [0, 1, 2, 9, 10, 255, 256, 2**31, 2**32 + 1]

orders = st.sampled_from(list(KEYS))
memories = st.sampled_from([1024, "3K", "64K", "768M"])
thread_counts = st.integers(1, 4)
rngs = st.randoms(use_true_random=True)


def awkward_tag_line(rng):
    """Return a line, not canonical, whose keys often tie and would not sort as text."""
    name, number = rng.choice([*NAMES, "é"]), rng.choice([0, 1, 2, 10, 300])
    seq = generate.bases(rng, 6)
    if rng.random() < 0.2:
        return tabs(f"{name} {number} 5 * * * * {seq} *")
    steps = (
        f"{rng.choice([*NUMBERS, 2**63 - 1])}:{rng.choice(NUMBERS)}:3:{rng.choice('+-')}"
        for _ in range(2)
    )
    bits = rng.choice([1, 17, 257, 273, 1025])
    return tabs(f"{name} {number} {bits} {','.join(steps)} 1.50 6M * {seq.lower()} *")


def awkward_sam_line(rng):
    name, end, seq = rng.choice(NAMES), rng.choice([65, 129]), generate.bases(rng, 6)
    if rng.random() < 0.2:
        return tabs(f"{name} {end | 4} * 0 0 * * 0 0 {seq} *")
    bits, cigar = rng.choice([(0, "6M"), (16, "6M"), (256, "6M"), (2048, "6M"), (4, "*")])
    place = f"{rng.choice(CONTIGS)} {rng.choice([1, 9, 10, 256, 70_000])}"
    return tabs(f"{name} {end | bits} {place} 0 {cigar} * 0 0 {seq} *")


@given(rng=rngs, by=orders, memory=memories, threads=thread_counts)
def test_tag_sorts_as_python_does(scratch, rng, by, memory, threads):
    lines = [awkward_tag_line(rng) for _ in range(rng.choice([1, 20, 250]))]
    source, output = write_lines(scratch / "in.tag", lines), scratch / "out.tag"
    summary = tagfmt.sort(source, output, by=by, memory=memory, threads=threads)
    assert_same_lines(record_lines(output), sorted(lines, key=KEYS[by]))
    assert summary.records == len(lines)
    assert header_lines(output, "@HD")[0]["SO"] == by


@given(rng=rngs, by=orders, memory=memories, threads=thread_counts, binary=st.booleans())
def test_sam_and_bam_sort_as_python_does(scratch, rng, by, memory, threads, binary):
    lines = [awkward_sam_line(rng) for _ in range(rng.choice([1, 20, 200]))]
    header = [f"@SQ\tSN:{name}\tLN:100000" for name in CONTIGS]
    source = write_lines(scratch / "in.sam", header + lines)
    source = write_bam(scratch / "in.bam", source) if binary else source
    output = scratch / rng.choice(["out.sam", "out.bam"])
    tagfmt.sort(source, output, by=by, memory=memory, threads=threads)

    found = record_lines(output)
    by_position = partial(oracle.sam_position_key, contig_names=CONTIGS)
    key = by_position if by == "position" else oracle.sam_read_key
    expected = sorted(lines, key=key)
    assert_same_records(found, lines)
    assert list(map(key, found)) == list(map(key, expected))
    if by == "position":
        placed = sum(line.split("\t")[2] != "*" for line in lines)
        assert_same_lines(found[:placed], expected[:placed])
    order = header_lines(output, "@HD")[0]["SO"]
    assert order == {"position": "coordinate", "read": "queryname"}[by]


def test_a_lone_read_sorts_as_read_zero(tmp_path):
    lines = [tabs(f"r {read} 1:0:1:- 9 1= * A *") for read in ("0 0", "* 256", "1 1")]
    tagfmt.sort(write_lines(tmp_path / "in.tag", lines[::-1]), tmp_path / "out.tag", by="read")
    assert record_lines(tmp_path / "out.tag") == lines


def test_a_record_larger_than_the_memory_is_sorted_too(tmp_path):
    lines = [tabs(f"{name} * 4 * * * * {'A' * 1_500_000} *") for name in "bca"]
    tagfmt.sort(write_lines(tmp_path / "in.tag", lines), tmp_path / "out.tag", memory="1K")
    assert [line[0] for line in record_lines(tmp_path / "out.tag")] == ["a", "b", "c"]


def test_comments_are_gathered_under_the_header(tmp_path):
    first, second = (tabs(f"{name} * 4 * * * * A *") for name in "ab")
    source = write_lines(tmp_path / "in.tag", ["# one", second, "# two", first, "# three"])
    tagfmt.sort(source, tmp_path / "out.tag")
    lines = all_lines(tmp_path / "out.tag")
    assert lines[0].startswith("@HD")
    assert lines[-5:] == ["# one", "# two", "# three", first, second]


@pytest.mark.parametrize("by", KEYS)
def test_thousands_of_runs_need_no_more_than_64_open_files(tmp_path, by):
    rng = random.Random(8)
    lines = [f"{awkward_tag_line(rng)}\tzz:Z:{'x' * 500}" for _ in range(5000)]
    source, output = write_lines(tmp_path / "in.tag", lines), tmp_path / "out.tag"
    (spill := tmp_path / "spill").mkdir()
    options = ["--by", by, "-m", "1K", "-T", spill, "-@", 2, "-o", output]
    result = run("sort", source, *options, limits={resource.RLIMIT_NOFILE: 64})
    assert result.returncode == 0, result.stderr
    assert_same_lines(record_lines(output), sorted(lines, key=KEYS[by]))
    assert names_in(spill) == []
