"""FASTQ output: the reads as they left the instrument."""

import random

import pytest

import tagfmt
from tests import generate
from tests.checks import assert_same_lines, assert_same_records
from tests.files import FIXTURES, all_lines, names_in, sam_records, tabs, write_bam, write_lines
from tests.graph.support import PANGENOME
from tests.oracle import flags
from tests.oracle.gaf import as_sequenced, parse_fastq
from tests.tools import run

SAM = FIXTURES / "reads.sam"


def entries(path):
    return parse_fastq(all_lines(path))


def titles(path):
    return [title for title, _, _ in entries(path)]


def expected_entries(records):
    found = []
    for record in records:
        if not record.has(flags.SECONDARY | flags.SUPPLEMENTARY):
            suffix = f"/{record.read[1] + 1}" if record.has(flags.PAIRED) else ""
            seq, qual = as_sequenced(record)
            found.append((record.name + suffix, seq, '"' * len(seq) if qual == "*" else qual))
    return found


@pytest.fixture(scope="module")
def records(ref):
    return generate.fragments(random.Random(1), ref.graph, 300, sizes=(1, 2, 2))


@pytest.mark.parametrize("name", ["out.fq", "out.fastq", "out.fq.gz"])
def test_primaries_are_written_as_sequenced(records, tmp_path, name):
    tagfmt.convert(write_lines(tmp_path / "in.tag", records), tmp_path / name)
    assert_same_lines(entries(tmp_path / name), expected_entries(records))
    assert (tmp_path / name).read_bytes().startswith(b"\x1f\x8b") == name.endswith(".gz")


def test_scattered_mates_are_interleaved(records, tmp_path):
    tag = write_lines(tmp_path / "in.tag", random.Random(2).sample(records, len(records)))
    tagfmt.convert(tag, tmp_path / "out", format="fastq")
    assert_same_records(entries(tmp_path / "out"), expected_entries(records))
    found = titles(tmp_path / "out")
    for at, title in enumerate(found):
        assert not title.endswith("/1") or found[at + 1] == title[:-1] + "2"


@pytest.mark.parametrize("as_bam", [False, True])
def test_linear_input_needs_neither_graph_nor_md(tmp_path, as_bam):
    rows = (line.split("\t") for line in all_lines(SAM))
    lines = ["\t".join(field for field in row if not field.startswith("MD:")) for row in rows]
    source = write_lines(tmp_path / "in.sam", lines)
    source = write_bam(tmp_path / "in.bam", source) if as_bam else source
    tagfmt.convert(source, tmp_path / "out.fq")
    assert_same_lines(entries(tmp_path / "out.fq"), expected_entries(sam_records(SAM)))


def test_gaf_gives_back_its_reads(tmp_path):
    reads = FIXTURES / "reads.fq"
    tagfmt.convert(FIXTURES / "reads.gaf", tmp_path / "out.fq", graph=PANGENOME, reads=reads)
    assert_same_records(entries(tmp_path / "out.fq"), entries(reads))


def test_only_complete_pairs_go_to_the_two_files(tmp_path):
    widow = tabs("widow 141 * 0 0 * * 0 0 ACGT IIII")
    sam = write_lines(tmp_path / "in.sam", [*all_lines(SAM), widow])
    first, second, rest = (tmp_path / name for name in ("1.fq", "2.fq.gz", "rest.fq"))
    result = run("convert", sam, "-1", first, "-2", second, "-o", rest)
    assert result.returncode == 0, result.stderr
    assert (titles(first), titles(second)) == (["pair/1", "half/1"], ["pair/2", "half/2"])
    assert titles(rest) == ["deletion", "insertion", "chimera", "repeat", "lost", "widow/2"]
    assert second.read_bytes().startswith(b"\x1f\x8b")


def test_a_real_slice_splits_into_files_that_keep_step(na12878, tmp_path):
    first, second, rest = (tmp_path / name for name in ("1.fq", "2.fq", "rest.fq"))
    tagfmt.convert(na12878 / "reads.bam", rest, first=first, second=second)
    assert [title[:-1] + "2" for title in titles(first)] == titles(second)
    assert len({title[:-2] for title in titles(rest)}) == len(titles(rest))
    found = entries(first) + entries(second) + entries(rest)
    assert_same_records(found, expected_entries(sam_records(na12878 / "reads.bam")))


@pytest.mark.parametrize(
    ("keep", "title"), [(True, "r RG:Z:a OQ:Z:HGFE MM:Z:C+m,0;"), ("MM", "r MM:Z:C+m,0;")]
)
def test_kept_fields_follow_the_name(tmp_path, keep, title):
    line = "r 16 c 1 60 4M * 0 0 AACG ABCD RG:Z:a OQ:Z:EFGH MM:Z:C+m,0;"
    sam = write_lines(tmp_path / "in.sam", map(tabs, ["@SQ SN:c LN:9", line]))
    tagfmt.convert(sam, tmp_path / "out.fq", keep_tags=keep)
    assert entries(tmp_path / "out.fq") == [(tabs(title), "CGTT", "DCBA")]


@pytest.mark.parametrize(
    ("output", "files"),
    [
        ("out.fq", {"first": "1.fq"}),
        ("out.fq", {"second": "2.fq"}),
        ("out.bam", {"first": "1.fq", "second": "2.fq"}),
    ],
)
def test_the_two_files_go_together_and_only_with_fastq(tmp_path, output, files):
    with pytest.raises(tagfmt.UsageError):
        tagfmt.convert(SAM, tmp_path / output, **{k: tmp_path / v for k, v in files.items()})
    assert names_in(tmp_path) == []


def test_a_failure_leaves_none_of_the_three_files(tmp_path):
    sam = write_lines(tmp_path / "in.sam", [*all_lines(SAM), "broken\tline"])
    with pytest.raises(tagfmt.DataError):
        tagfmt.convert(sam, tmp_path / "0.fq", first=tmp_path / "1.fq", second=tmp_path / "2.fq")
    assert names_in(tmp_path) == ["in.sam"]
