"""A FASTA with IUPAC codes beside a graph that has N for them; and renamed contigs."""

import gzip
import hashlib
import logging
import random
import re
from pathlib import Path

import pysam
import pytest

import tagfmt
from tagfmt.formats.cram.format import CRAM
from tagfmt.options import Rewriting
from tagfmt.pipeline.job import Job
from tagfmt.records.header import Header
from tests import generate
from tests.checks import assert_calmd_changes_nothing, assert_same_records
from tests.files import (
    Reference,
    header_lines,
    names_in,
    record_lines,
    sam_records,
    tabs,
    write_lines,
)
from tests.tools import run

LEFT, RIGHT, OTHER = (generate.bases(random.Random(seed), 80) for seed in range(3))
REAL = {"chr1": f"{LEFT}A{RIGHT[:40]}R{RIGHT[41:]}", "chr2": OTHER, "decoy": "ACGTYACGT"}
SPELLED = {"chr1": REAL["chr1"].replace("R", "N"), "chr2": OTHER}


def md5(bases):
    return hashlib.md5(bases.encode()).hexdigest()


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, caplog):
    """graph.gfa, real.fa, and reads.tag with reads over the SNP and on both strands of the N."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("REF_PATH", str(tmp_path / "nowhere" / "%s"))
    monkeypatch.setenv("REF_CACHE", str(tmp_path / "nowhere" / "%s"))
    caplog.set_level(logging.INFO, "tagfmt")
    segments = enumerate([LEFT, "A", "C", SPELLED["chr1"][81:], OTHER], 1)
    graph = [
        *(f"S {number} {bases}" for number, bases in segments),
        *(f"L {a} + {b} + 0M" for a, b in [(1, 2), (1, 3), (2, 4), (3, 4)]),
        "W REF 0 chr1 0 161 >1>2>4",
        "W REF 0 chr2 0 80 >5",
    ]
    write_lines(tmp_path / "graph.gfa", map(tabs, graph))
    reads = [
        f"snp * 0 1:50:30:+,3:0:1:+,4:0:30:+ 60 61M * {LEFT[50:]}C{RIGHT[:30]} *",
        f"forward * 0 4:10:60:+ 60 60M * {RIGHT[10:70]} *",
        f"reverse * 16 4:10:60:+ 60 60M * {RIGHT[10:70]} *",
        f"deleted * 0 4:0:39:+,4:42:38:+ 60 77M * {RIGHT[:39]}{RIGHT[42:]} *",
        f"other * 0 5:0:50:+ 60 50M * {OTHER[:50]} *",
    ]
    tagfmt.normalize(
        write_lines(tmp_path / "raw", map(tabs, reads)), "reads.tag", graph="graph.gfa"
    )
    Reference.write(tmp_path / "real.fa", REAL | {"chr2": OTHER.lower()})


def convert(output, **options):
    tagfmt.convert("reads.tag", output, graph="graph.gfa", **options)
    return Path(output)


def assert_comes_back(path):
    assert not tagfmt.convert(path, "back.tag", graph="graph.gfa").counts["stale_path"]
    assert_same_records(record_lines(Path("back.tag")), record_lines(Path("reads.tag")))


def write_dict(tmp_path, sequences):
    lines = [f"@SQ\tSN:{name}\tLN:{len(each)}\tM5:{md5(each)}" for name, each in sequences.items()]
    return write_lines(tmp_path / "real.dict", lines)


def read_with(cram, fasta):
    with pysam.AlignmentFile(cram, reference_filename=str(fasta)) as file:
        return [record.query_sequence for record in file], str(file.header)


def test_a_contig_with_n_may_differ_in_md5(tmp_path, caplog):
    convert("out.bam", dictionary=write_dict(tmp_path, REAL))
    assert caplog.text.count("M5 of chr1 ") == 1
    assert_comes_back("out.bam")
    assert caplog.text.count("M5 of chr1 ") == 2


def test_one_without_may_not(tmp_path):
    with pytest.raises(tagfmt.DataError, match=r"chr2.*M5"):
        convert("out.bam", dictionary=write_dict(tmp_path, REAL | {"chr2": LEFT}))


@pytest.mark.parametrize("eqx", [False, True])
def test_the_fasta_is_the_reference_for_md(tmp_path, eqx):
    bam = convert(tmp_path / "out.bam", dictionary="real.fa", eqx=eqx)
    assert [line["M5"] for line in header_lines(bam, "@SQ")] == [md5(x) for x in REAL.values()]
    assert sum("R" in record.tags["MD"] for record in sam_records(bam)) == 3
    assert_calmd_changes_nothing(bam, Reference(tmp_path / "real.fa"))
    assert_comes_back(bam)


def test_a_fasta_is_read_across_its_pieces(tmp_path):
    long = "ACGT" * (1 << 18)
    text = (
        f">a\r\n{long[:-8]}\r\n>title cut in two\r\n{long}\r\n" + (tmp_path / "real.fa").read_text()
    )
    (tmp_path / "long.fa").write_text(text)
    lines = header_lines(convert("out.sam", dictionary="long.fa", threads=3), "@SQ")
    expected = {"a": long[:-8], "title": long} | REAL
    assert {line["SN"]: line["M5"] for line in lines} == {k: md5(v) for k, v in expected.items()}


@pytest.mark.parametrize(("at", "base"), [(80, "G"), (80, "N"), (121, "A")])
def test_a_fasta_of_other_bases_is_refused(tmp_path, at, base):
    chr1 = REAL["chr1"][:at] + base + REAL["chr1"][at + 1 :]
    Reference.write(tmp_path / "other.fa", REAL | {"chr1": chr1})
    with pytest.raises(tagfmt.DataError, match=rf"other.fa.* {base} at chr1:{at + 1},"):
        convert("out.bam", dictionary="other.fa")


def test_a_fasta_cannot_be_a_pipe(tmp_path):
    arguments = ["convert", "reads.tag", "-g", "graph.gfa", "--dict", "-", "-O", "sam"]
    assert "pipe" in run(*arguments, stdin=(tmp_path / "real.fa").read_bytes()).stderr


@pytest.mark.parametrize("given", ["real.fa", "real.bgz", "real.gz", "real.dict", "real.fa.fai"])
def test_cram_reads_with_the_real_fasta_and_with_the_graph(tmp_path, given):
    pysam.tabix_compress("real.fa", "real.bgz")
    (tmp_path / "real.gz").write_bytes(gzip.compress((tmp_path / "real.fa").read_bytes()))
    write_dict(tmp_path, REAL)
    pysam.faidx("real.fa")
    for _ in range(2):  # the second time with the index that samtools has left
        convert("out.cram", dictionary=given)
    bases, header = read_with("out.cram", "real.fa")
    assert bases == [record.seq for record in sam_records(convert("out.sam"))]
    is_named = given in ("real.fa", "real.bgz")
    assert set(re.findall(r"UR:(\S+)", header)) == ({str(tmp_path / given)} if is_named else set())
    (tmp_path / given).unlink()
    assert_comes_back("out.cram")


def test_cram_on_the_graph_alone_names_no_file(tmp_path):
    (tmp_path / "50%s:spill").mkdir()
    convert("out.cram", temp_dir="50%s:spill")
    _, header = read_with("out.cram", Reference.write(tmp_path / "own.fa", SPELLED).path)
    assert "UR:" not in header
    assert re.findall(r"M5:(\w+)", header) == [md5(bases) for bases in SPELLED.values()]
    assert names_in(tmp_path / "50%s:spill") == []


def test_cram_is_checked_and_prepared_once_in_the_jobs_folder(tmp_path):
    (tmp_path / "spill").mkdir()
    with Job(Rewriting, {"graph": "graph.gfa", "temp_dir": "spill"}) as job:
        for _ in range(2):
            header = Header((tabs("@SQ SN:chr2 LN:80"),))
            CRAM.transcoder.check_can_write("out.cram", header, job.context(is_writing=True))
        assert len(names_in(tmp_path / "spill")) == 1
        with pytest.raises(tagfmt.DataError, match="79 bases"):
            header = Header((tabs("@SQ SN:chr2 LN:79"),))
            CRAM.transcoder.check_can_write("out.cram", header, job.context(is_writing=True))


@pytest.mark.parametrize("output", ["out.sam", "out.bam", "out.cram"])
@pytest.mark.parametrize("names", [("1", "2"), ("chr2", "chr1")], ids=["new", "swapped"])
def test_renamed_records_find_their_way_back(tmp_path, output, names):
    lines = ["# old new", f"REF#0#chr1\t{names[0]}", "", f"chr2 {names[1]}", "absent x"]
    convert(output, rename_contigs=write_lines(tmp_path / "names", lines))
    with pysam.AlignmentFile(output) as file:
        assert (file.references, file.lengths) == (names, (161, 80))
    assert_comes_back(output)


def test_the_dictionary_depth_and_fasta_have_the_new_names(tmp_path):
    Reference.write(tmp_path / "new.fa", {"2": OTHER, "1": REAL["chr1"]})
    with pytest.raises(tagfmt.DataError, match=r"not list chr1.*--rename-contigs"):
        convert("out.sam", dictionary="new.fa")
    names = write_lines(tmp_path / "names", ["chr1 1", "chr2 2"])
    options = {"dictionary": "new.fa", "rename_contigs": names}
    assert_comes_back(convert("out.cram", **options))
    tagfmt.graph_convert("graph.gfa", "out.fa", **options)
    assert Reference(tmp_path / "out.fa").sequences == Reference(tmp_path / "new.fa").sequences
    for region in ("2", "chr2"):
        tagfmt.depth(
            "reads.tag", "depth", by="contig", graph="graph.gfa", regions=region, **options
        )
        assert (tmp_path / "depth").read_text() == "2\t0\t50\t1\n"


def test_cram_on_a_renamed_fasta(tmp_path):
    tagfmt.convert(convert("out.sam"), "linear.tag", graph="real.fa")
    names = write_lines(tmp_path / "names", ["chr1 1"])
    tagfmt.convert("linear.tag", "out.cram", graph="real.fa", rename_contigs=names)
    tagfmt.convert("out.cram", "back.tag", graph="real.fa")
    assert record_lines(Path("back.tag")) == record_lines(Path("linear.tag"))


def test_renaming_without_the_graph_keeps_the_full_names(tmp_path):
    names = write_lines(tmp_path / "names", ["chr1 1"])
    tagfmt.convert(convert("out.bam"), "renamed.sam", rename_contigs=names)
    assert header_lines(Path("renamed.sam"), "@SQ")[0] == {
        "SN": "1",
        "LN": "161",
        "gc": "REF#0#chr1",
    }


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["chr1 1", "chr2"], "line 2"),
        (["chr1 1", "chr1 2"], "line 2.*already"),
        (["chr1 chr2"], "both be named chr2"),
        (["chr1 a,b"], "cannot have a contig named"),
    ],
)
def test_bad_renames(tmp_path, lines, message):
    with pytest.raises(tagfmt.TagfmtError, match=message):
        convert("out.sam", rename_contigs=write_lines(tmp_path / "names", lines))


def test_renaming_nothing_is_warned_of(tmp_path, caplog):
    convert("out.sam", rename_contigs=write_lines(tmp_path / "names", ["1 chr1"]))
    assert "renames none" in caplog.text
