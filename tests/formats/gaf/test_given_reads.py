"""The reads that GAF lacks: doing without them, and what --reads brings along."""

import pysam
import pytest

import tagfmt
from tests.files import all_lines, header_lines, record_lines, tabs, write_lines
from tests.formats.gaf.support import bases_of, convert, unaligned_line, vg_line
from tests.graph.support import PANGENOME
from tests.oracle import flags
from tests.oracle.gaf import as_sequenced
from tests.oracle.sequences import reverse_complement

FIRST, SECOND = bases_of(">1", 10, 30), bases_of("<4", 5, 30)
HALF_ALIGNED = [vg_line("p", ">1", 10, fields="fn:Z:p"), unaligned_line("p", fields="fp:Z:p")]
CALLS = ("MM:Z:C+m?,0;", "ML:B:C,200")


def test_an_unaligned_line_without_bases_is_an_unmapped_read(tmp_path):
    found = convert(tmp_path, [*HALF_ALIGNED, unaligned_line("lone", 7)])
    assert found.reads == [FIRST, "N" * 30, "N" * 7]
    assert found.summary.counts == {"no_bases": 2}
    assert "--reads" in found.summary.notes()[0]


@pytest.mark.parametrize("to", ["sam", "bam", "gaf"])
def test_unknown_bases_are_not_written_as_bases_and_come_back_as_many(tmp_path, to):
    direct = convert(tmp_path, HALF_ALIGNED)
    unmapped = convert(tmp_path, HALF_ALIGNED, to).records[1]
    if to == "gaf":
        assert "cs:Z" not in unmapped
    else:
        assert (unmapped.flags, unmapped.seq, unmapped.qual) == (133, "*", "*")
    tagfmt.convert(tmp_path / f"out.{to}", tmp_path / "back.tag", graph=PANGENOME)
    assert record_lines(tmp_path / "back.tag") == list(map(str, direct.records))


def test_a_bam_with_unknown_bases_still_gives_fastq_without_the_graph(tmp_path):
    convert(tmp_path, HALF_ALIGNED, "bam")
    tagfmt.convert(tmp_path / "out.bam", tmp_path / "out.fq")
    assert all_lines(tmp_path / "out.fq")[::4] == ["@p/1", "@p/2"]


def test_given_reads_supply_the_bases(tmp_path):
    found = convert(tmp_path, HALF_ALIGNED, reads=[("p", FIRST), ("p", SECOND)])
    assert (found.reads, found.summary.counts) == ([FIRST, SECOND], {})


@pytest.mark.parametrize("step", [">1", "<1"])
@pytest.mark.parametrize("separators", ["\t\t", " \t", "  "])
def test_the_fields_in_a_fastq_title_are_carried(tmp_path, step, separators):
    title = separators[0] + separators[1].join(["1:N:0:ACGT", *CALLS, "ch:i:5"])
    entries = [f"@{name}{title}\n{bases_of(step, 10, 30)}\n+\n{'I' * 30}" for name in ("r", "u")]
    reads = write_lines(tmp_path / "reads.fq", entries)
    found = convert(tmp_path, [vg_line("r", step, 10)], reads=reads, keep_tags="MM,ML")
    assert [record.fields for record in found.records] == [CALLS, CALLS]
    assert found.summary.fields_left_out == {"ch"}


def test_a_field_that_the_line_has_too_comes_once(tmp_path):
    line = vg_line("r", ">1", 10, fields=" ".join(CALLS))
    found = convert(tmp_path, [line], reads=[("r\t" + "\t".join(CALLS), FIRST)], keep_tags=True)
    assert found.records[0].fields == CALLS


def test_the_pieces_of_a_split_read_share_its_fields(tmp_path):
    lines = [
        "r 60 0 30 + >1 200 10 40 30 30 60 tp:A:P cg:Z:30=",
        "r 60 30 60 + <4 199 5 35 30 30 60 tp:A:P cg:Z:30=",
    ]
    reads = [("r\t" + "\t".join(CALLS), FIRST + SECOND)]
    convert(tmp_path, lines, "sam", reads=reads, keep_tags=True)
    rows = [line.split("\t") for line in record_lines(tmp_path / "out.sam")]
    assert [(len(row[9]), tuple(row[-2:])) for row in rows] == [(60, CALLS)] * 2


@pytest.mark.parametrize("kind", ["sam", "bam"])
def test_reads_may_be_unaligned_bam_with_read_groups(tmp_path, kind):
    ramp = "".join(map(chr, range(40, 70)))
    lines = [
        "@HD VN:1.6",
        "@RG ID:a SM:x",
        "@RG ID:b SM:y",
        f"p 141 * 0 0 * * 0 0 {SECOND} {ramp} RG:Z:b",
        f"p 77 * 0 0 * * 0 0 {FIRST} {ramp} RG:Z:b {' '.join(CALLS)}",
    ]
    reads = write_lines(tmp_path / "reads.sam", map(tabs, lines))
    if kind == "bam":
        pysam.view("-b", "-o", str(tmp_path / "reads.bam"), str(reads), catch_stdout=False)
        reads = tmp_path / "reads.bam"
    first, second = convert(tmp_path, HALF_ALIGNED, "bam", reads=reads, keep_tags=True).records
    assert [as_sequenced(first), as_sequenced(second)] == [(FIRST, ramp), (SECOND, ramp)]
    assert set(record_lines(tmp_path / "out.bam")[0].split("\t")) >= {"RG:Z:b", *CALLS}
    assert [group["SM"] for group in header_lines(tmp_path / "out.bam", "@RG")] == ["x", "y"]


def test_aligned_bam_gives_its_primaries_as_they_were_sequenced(tmp_path):
    lines = [
        "@SQ SN:c LN:99",
        "r 256 c 1 0 30M * 0 0 * *",
        f"r 16 c 9 0 30M * 0 0 {reverse_complement(FIRST)} {'A' * 29}B",
    ]
    reads = write_lines(tmp_path / "reads.sam", map(tabs, lines))
    [record] = convert(tmp_path, [vg_line("r", ">1", 10)], reads=reads).records
    assert as_sequenced(record) == (FIRST, "B" + "A" * 29)


@pytest.mark.parametrize("step", [">1", "<1"])
@pytest.mark.parametrize("link", ["fn:Z:p", "fp:Z:p"])
def test_a_mate_with_no_place_is_called_unmapped(tmp_path, step, link):
    lines = [vg_line("p", step, 10, fields=f"{link} pd:b:1")]
    direct = convert(tmp_path, lines).records
    [record] = convert(tmp_path, lines, "bam").records
    assert record.has(flags.NEXT_UNMAPPED) and not record.has(flags.PROPER)
    tagfmt.convert(tmp_path / "out.bam", tmp_path / "back.tag", graph=PANGENOME)
    assert record_lines(tmp_path / "back.tag") == list(map(str, direct))


LANES = [vg_line(f"r{lane}", ">1", 10, fields=f"RG:Z:lane{lane}") for lane in (1, 2)]


def test_a_group_that_the_header_lacks_is_refused_in_bam_and_counted_in_sam(tmp_path):
    with pytest.raises(tagfmt.DataError, match="--read-group ID:lane1"):
        convert(tmp_path, LANES, "bam", keep_tags=True)
    summary = convert(tmp_path, LANES, "sam", keep_tags=True).summary
    assert summary.counts == {"undeclared_group": 2}
    assert "--read-group" in summary.notes()[0]


def test_several_read_groups_describe_the_records_own(tmp_path):
    groups = [f"ID:lane{lane},SM:s{lane},PL:ILLUMINA" for lane in (1, 2)]
    convert(tmp_path, LANES, "bam", read_group=groups)
    with pysam.AlignmentFile(tmp_path / "out.bam") as bam:
        assert [group["SM"] for group in bam.header["RG"]] == ["s1", "s2"]
        assert [record.get_tag("RG") for record in bam] == ["lane1", "lane2"]
    with pytest.raises(tagfmt.UsageError, match="same ID"):
        convert(tmp_path, LANES, "bam", read_group=groups[:1] * 2)
