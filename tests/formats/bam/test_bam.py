"""The BAM and SAM core against htslib."""

import struct

import pysam
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests import oracle
from tests.checks import assert_same_lines, assert_same_maps
from tests.files import (
    FIXTURES,
    Reference,
    content,
    header_lines,
    record_lines,
    sam_records,
    tabs,
    tag_records,
    write_bam,
    write_lines,
)

HEADER = [f"@SQ\tSN:long\tLN:{2**29 - 1}", "@SQ\tSN:other\tLN:1000"]
RANGES = {
    "c": (-(2**7), 2**7 - 1),
    "C": (0, 2**8 - 1),
    "s": (-(2**15), 2**15 - 1),
    "S": (0, 2**16 - 1),
    "i": (-(2**31), 2**31 - 1),
    "I": (0, 2**32 - 1),
}
EDGES = [edge for pair in RANGES.values() for edge in pair]
FLOATS = ["0", "1.5", "-0.25", "0.1", "3.14159", "1e+10", "1e-10"]
PRINTABLE = "".join(map(chr, range(33, 127)))


def array(kind, values):
    return st.lists(values, max_size=4).map(lambda items: ",".join([f"B:{kind}", *map(str, items)]))


field_values = st.one_of(
    st.sampled_from(PRINTABLE).map("A:{}".format),
    (st.sampled_from(EDGES) | st.integers(-(2**31), 2**32 - 1)).map("i:{}".format),
    st.sampled_from(FLOATS).map("f:{}".format),
    st.text(PRINTABLE + " ", max_size=8).map(lambda text: f"Z:{text.rstrip()}"),
    st.binary(max_size=4).map(lambda data: f"H:{data.hex().upper()}"),
    array("f", st.sampled_from(FLOATS)),
    *(array(kind, st.integers(*limits)) for kind, limits in RANGES.items()),
)


@st.composite
def sam_lines(draw):
    seq = draw(st.text("ACGTNMRSVWYHKDB", min_size=2, max_size=9))
    qual = draw(st.just("*") | st.text(PRINTABLE, min_size=len(seq), max_size=len(seq)))
    gap = draw(st.sampled_from(["", "3D", "20000N", "9000000N", "1P"]))
    position = draw(st.integers(1, 2**28) | st.sampled_from([2**14 - 1, 2**14, 2**17, 2**26]))
    mapped = f"{draw(st.sampled_from([0, 16, 1024]))} long {position} 255 1M{gap}{len(seq) - 1}M"
    paired = f"97 long {position} 7 2H1S{len(seq) - 1}= other 5 -{position}"
    place = draw(st.sampled_from([f"{mapped} * 0 0", paired, "4 * 0 0 * * 0 0"]))
    values = draw(st.lists(field_values, max_size=5))
    fields = [f"x{index}:{value}" for index, value in enumerate(values)]
    return "\t".join([tabs(place), seq, qual, *fields])


def record_bytes(bam):
    """Return what follows the header of a BAM file."""
    data = content(bam)
    at = 8 + struct.unpack_from("<i", data, 4)[0]
    (count,) = struct.unpack_from("<i", data, at)
    at += 4
    for _ in range(count):
        at += 8 + struct.unpack_from("<i", data, at)[0]
    return data[at:]


def assert_agrees_with_htslib(sam, directory):
    """Our BAM has htslib's bytes, bins and integer widths included, and our SAM has its text."""
    theirs = write_bam(directory / "theirs.bam", sam)
    tagfmt.convert(sam, directory / "ours.bam")
    tagfmt.convert(theirs, directory / "ours.sam")
    assert_same_lines(record_lines(directory / "ours.bam"), record_lines(theirs))
    assert_same_lines(record_lines(directory / "ours.sam"), record_lines(theirs))
    assert record_bytes(directory / "ours.bam") == record_bytes(theirs)


@given(lines=st.lists(sam_lines(), max_size=4))
def test_records_agree_with_htslib_in_both_directions(scratch, lines):
    named = [f"r{serial}\t{line}" for serial, line in enumerate(lines)]
    assert_agrees_with_htslib(write_lines(scratch / "in.sam", HEADER + named), scratch)


def test_every_type_of_optional_field_agrees_with_htslib(tmp_path):
    values = ["A:!", "f:-0.25", "Z:two words", "Z:", "H:00FF", "B:f,0.5,-2", "B:c"]
    values += [f"i:{edge}" for edge in EDGES]
    values += [f"B:{kind},{low},{high}" for kind, (low, high) in RANGES.items()]
    fields = [f"x{chr(ord('a') + index)}:{value}" for index, value in enumerate(values)]
    line = "\t".join([tabs("r 0 other 1 9 3M * 0 0 ACG III"), *fields])
    assert_agrees_with_htslib(write_lines(tmp_path / "in.sam", [*HEADER, line]), tmp_path)


def test_real_records_agree_with_htslib(na12878, tmp_path):
    tagfmt.convert(na12878 / "reads.bam", tmp_path / "in.sam")
    assert_same_lines(record_lines(tmp_path / "in.sam"), record_lines(na12878 / "reads.bam"))
    assert_agrees_with_htslib(tmp_path / "in.sam", tmp_path)


@pytest.mark.parametrize("operations", [65_535, 65_536, 70_001])
def test_a_cigar_too_long_for_its_bam_field_agrees_with_htslib(tmp_path, operations):
    cigar = ("1M1I" * operations)[: 2 * operations]
    line = tabs(f"r 0 long 100 9 {cigar} * 0 0 {'A' * operations} * xa:i:1")
    assert_agrees_with_htslib(write_lines(tmp_path / "in.sam", [*HEADER, line]), tmp_path)


def test_a_very_long_cigar_goes_to_tag_and_back(tmp_path):
    reference = Reference.write(tmp_path / "ref.fa", {"c": "AC" * 36_000})
    line = tabs(f"r 0 c 1 9 {'1M1D' * 35_000}1M * 0 0 {'A' * 35_001} *")
    sam = write_lines(tmp_path / "in.sam", [*reference.sam_header, line])
    tag, back = tmp_path / "out.tag", tmp_path / "back.bam"
    tagfmt.convert(write_bam(tmp_path / "in.bam", sam), tag, graph=reference.path)
    tagfmt.convert(tag, back, graph=reference.path)
    expected = oracle.sam_maps(sam_records(sam), reference.contigs)
    assert_same_maps(oracle.tag_maps(tag_records(tag)), expected)
    assert [len(record.cigar) for record in sam_records(back)] == [70_001]
    assert_same_maps(oracle.sam_maps(sam_records(back), reference.contigs), expected)


def test_a_header_larger_than_a_block_survives(tmp_path):
    header = [f"@SQ\tSN:scaffold{serial}\tLN:{serial + 10}" for serial in range(5000)]
    line = tabs("r 0 scaffold4999 1 9 3M * 0 0 ACG III")
    sam = write_lines(tmp_path / "in.sam", [*header, line])
    assert_agrees_with_htslib(sam, tmp_path)
    assert header_lines(tmp_path / "ours.sam", "@SQ") == header_lines(sam, "@SQ")


def test_htslib_indexes_and_queries_our_sorted_bam(ref, tmp_path):
    bam = tmp_path / "out.bam"
    tagfmt.convert(FIXTURES / "messy.tag", bam, graph=ref.path, sort="position")
    pysam.index(str(bam))
    with pysam.AlignmentFile(bam) as indexed:
        assert [record.query_name for record in indexed.fetch("chr1", 90, 180)] == ["pair", "pair"]


@given(data=st.data())
def test_a_damaged_record_in_a_sound_block_is_refused_or_read(ref, scratch, data):
    sound = write_bam(scratch / "sound.bam", FIXTURES / "reads.sam")
    raw = bytearray(content(sound))
    at = data.draw(st.integers(len(raw) - len(record_bytes(sound)), len(raw) - 1))
    raw[at] = data.draw(st.sampled_from([0, 1, 0x7F, 0x80, 0xFF]))
    with pysam.BGZFile(str(scratch / "damaged.bam"), "wb") as stream:
        stream.write(bytes(raw))
    try:
        summary = tagfmt.convert(scratch / "damaged.bam", scratch / "out.tag", graph=ref.path)
    except tagfmt.DataError as error:
        assert "damaged.bam" in str(error)
    else:
        assert len(tag_records(scratch / "out.tag")) == summary.records
