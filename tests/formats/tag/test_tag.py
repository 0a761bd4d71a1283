import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests import generate, oracle
from tests.checks import assert_same_lines, assert_same_records
from tests.files import FIXTURES, header_lines, record_lines, tabs, write_bam, write_lines

GOOD = tabs("good * 4 * * * * ACGT *")


def read_all(path, **options):
    with tagfmt.open(path, **options) as reader:
        return list(reader)


@given(rng=st.randoms(use_true_random=True), name=st.sampled_from(["io.tag", "io.tag.gz"]))
def test_write_then_read_is_the_identity(ref, scratch, rng, name):
    records = generate.fragments(rng, ref.graph, rng.randint(0, 5))
    alignments = [tagfmt.Alignment.parse(str(record)) for record in records]
    with tagfmt.open(scratch / name, "w") as writer:
        for alignment in alignments:
            writer.write(alignment)
    assert read_all(scratch / name) == alignments
    assert_same_lines(record_lines(scratch / name), records)


def test_tag_is_read_as_written():
    found = [(str(each.path), str(each.cigar)) for each in read_all(FIXTURES / "messy.tag")]
    rows = [line.split("\t") for line in record_lines(FIXTURES / "messy.tag")]
    assert found == [(row[3], row[5]) for row in rows]


def test_sam_and_bam_are_read_as_their_conversion(ref, tmp_path):
    sam = FIXTURES / "reads.sam"
    tagfmt.convert(sam, tmp_path / "out.tag", graph=ref.path)
    for path in (sam, write_bam(tmp_path / "in.bam", sam)):
        assert_same_records(read_all(path, graph=ref.path), record_lines(tmp_path / "out.tag"))


def test_a_header_can_be_handed_from_reader_to_writer(tmp_path):
    first, second = tmp_path / "first.tag", tmp_path / "second.tag"
    tagfmt.convert(FIXTURES / "reads.sam", first)
    with tagfmt.open(first) as reader, tagfmt.open(second, "w", header=reader.header) as writer:
        for alignment in reader:
            writer.write(alignment)
    assert header_lines(second, "@SQ") == header_lines(first, "@SQ") != []
    assert record_lines(second) == record_lines(first)


def test_an_exception_while_writing_leaves_no_file(tmp_path):
    with pytest.raises(KeyError), tagfmt.open(tmp_path / "out.tag", "w") as writer:
        writer.write(tagfmt.Alignment.parse(GOOD))
        raise KeyError
    assert list(tmp_path.iterdir()) == []


def test_the_header_names_the_version_the_contigs_and_the_programs(ref, tmp_path):
    first, second = tmp_path / "first.tag", tmp_path / "second.tag"
    tagfmt.convert(FIXTURES / "reads.sam", first, graph=ref.path)
    tagfmt.normalize(first, second, graph=ref.path)
    (head,) = header_lines(second, "@HD")
    assert (head["VN"], head["SO"]) == ("tag-1", "unsorted")
    assert head["GD"]
    assert [(line["SN"], line["LN"], line["ID"]) for line in header_lines(second, "@SQ")] == [
        ("chr1", "360", "1"),
        ("chr2", "300", "2"),
        ("chr3", "240", "3"),
    ]
    assert header_lines(second, "@RG") == header_lines(FIXTURES / "reads.sam", "@RG")
    earlier, later = header_lines(second, "@PG")
    assert later["PP"] == earlier["ID"] != later["ID"]


BAD_LINES = {
    "too few columns": "bad * 0 1:0:4:- 9 4= * ACGT",
    "read number": "bad x 0 1:0:4:- 9 4= * ACGT *",
    "flags": "bad * -1 1:0:4:- 9 4= * ACGT *",
    "strand": "bad * 0 1:0:4:? 9 4= * ACGT *",
    "unknown sequence": "bad * 0 9:0:4:- 9 4= * ACGT *",
    "past the end": "bad * 0 1:357:4:- 9 4= * ACGT *",
    "offset that overflows": f"bad * 0 1:{2**63 - 2}:4:- 9 4= * ACGT *",
    "mapq": "bad * 0 1:0:4:- high 4= * ACGT *",
    "operation": "bad * 0 1:0:4:- 9 4Z * ACGT *",
    "hard clip in the middle": "bad * 0 1:0:4:- 9 2=1H2= * ACGT *",
    "cigar longer than the path": "bad * 0 1:0:3:- 9 4= * ACGT *",
    "cigar longer than the read": "bad * 0 1:0:5:- 9 5= * ACGT *",
    "next": "bad 0 65 1:0:4:- 9 4= 5 ACGT *",
    "no seq": "bad * 0 1:0:4:- 9 4= * * *",
    "digit in seq": "bad * 0 1:0:4:- 9 4= * AC7T *",
    "short qual": "bad * 0 1:0:4:- 9 4= * ACGT III",
}


@pytest.mark.parametrize("line", BAD_LINES.values(), ids=BAD_LINES)
def test_a_bad_line_is_reported_with_its_file_number_and_read(ref, tmp_path, line):
    source = write_lines(tmp_path / "in.tag", ["@CO\tx", "# y", GOOD, "", tabs(line)])
    with pytest.raises(tagfmt.DataError) as caught:
        tagfmt.normalize(source, tmp_path / "out.tag", graph=ref.path)
    message = str(caught.value).replace(str(tmp_path), "")
    assert "in.tag" in message and "bad" in message
    assert "line 5" in message or "in.tag:5" in message


@pytest.mark.parametrize("threads", [1, 3])
def test_the_first_bad_line_is_the_one_reported_far_into_a_file(tmp_path, threads):
    lines = [f"r{serial}\t*\t4\t*\t*\t*\t*\t{'ACGT' * 50}\t*" for serial in range(20_000)]
    lines[12_344] = lines[19_000] = tabs(BAD_LINES["strand"])
    with pytest.raises(tagfmt.DataError, match=r"12,?345"):
        tagfmt.normalize(write_lines(tmp_path / "in", lines), tmp_path / "out", threads=threads)


@given(data=st.data())
def test_a_damaged_line_is_refused_or_repaired(ref, scratch, data):
    line = data.draw(st.sampled_from(record_lines(FIXTURES / "messy.tag")))
    at = data.draw(st.integers(line.index("\t"), len(line)))
    junk = data.draw(st.text("019:,+-*=MDISH\t", max_size=2))
    source = write_lines(scratch / "damaged.tag", [GOOD, line[:at] + junk + line[at + 1 :]])
    summary = tagfmt.normalize(source, scratch / "out.tag", graph=ref.path, skip_invalid=True)
    assert summary.records + summary.counts.get("skipped", 0) == 2
    for written in record_lines(scratch / "out.tag"):
        assert oracle.record_breaches(oracle.Record.parse(written), ref.graph) == []
