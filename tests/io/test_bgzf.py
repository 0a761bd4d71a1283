import gzip
import random
import struct

import pysam
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tagfmt.io import bgzf
from tests.checks import assert_same_lines
from tests.files import FIXTURES, record_lines


def blocks(data):
    """Cut a BGZF stream into blocks by the size that each one declares."""
    while data:
        assert data[:4] == b"\x1f\x8b\x08\x04"
        assert data[10:16] == b"\x06\x00BC\x02\x00"
        size = struct.unpack_from("<H", data, 16)[0] + 1
        yield data[:size]
        data = data[size:]


@given(
    size=st.integers(0, 200_000) | st.integers(65_278, 65_282) | st.integers(65_534, 65_538),
    level=st.integers(0, 9),
    compressible=st.booleans(),
)
def test_gzip_reads_our_blocks_one_by_one(size, level, compressible):
    data = (b"GATTACA" * size)[:size] if compressible else random.Random(size).randbytes(size)
    pieces = [gzip.decompress(block) for block in blocks(bytes(bgzf.compress(data, level)))]
    assert b"".join(pieces) == data
    assert all(len(piece) <= 65_536 for piece in pieces)


def test_the_end_marker_is_the_one_htslib_writes(tmp_path):
    pysam.BGZFile(str(tmp_path / "empty.gz"), "wb").close()
    assert (tmp_path / "empty.gz").read_bytes() == bgzf.EOF_MARKER


@pytest.mark.parametrize("threads", [1, 3])
def test_a_gz_name_gives_bgzf_that_htslib_reads(many_tag, many_records, tmp_path, threads):
    output = tmp_path / "out.tag.gz"
    tagfmt.normalize(many_tag, output, threads=threads)
    assert list(blocks(output.read_bytes()))[-1] == bgzf.EOF_MARKER
    with pysam.BGZFile(str(output), "rb") as stream:
        assert stream.read() == gzip.decompress(output.read_bytes())
    assert_same_lines(record_lines(output), many_records)


@pytest.mark.parametrize("threads", [1, 3])
def test_we_read_the_bgzf_of_htslib(many_tag, many_records, tmp_path, threads):
    pysam.tabix_compress(str(many_tag), str(tmp_path / "in"))
    tagfmt.normalize(tmp_path / "in", tmp_path / "out.tag", threads=threads)
    assert_same_lines(record_lines(tmp_path / "out.tag"), many_records)


def test_an_end_marker_in_the_middle_is_not_the_end(many_tag, many_records, tmp_path):
    data = many_tag.read_bytes()
    halves = [bytes(bgzf.compress(half, 1)) + bgzf.EOF_MARKER for half in (data[:999], data[999:])]
    (tmp_path / "in").write_bytes(b"".join(halves))
    tagfmt.normalize(tmp_path / "in", tmp_path / "out.tag")
    assert_same_lines(record_lines(tmp_path / "out.tag"), many_records)


def test_the_level_changes_the_size_and_not_the_records(tmp_path):
    stored, packed = tmp_path / "stored.bam", tmp_path / "packed.bam"
    tagfmt.convert(FIXTURES / "reads.sam", stored, level=0)
    tagfmt.convert(FIXTURES / "reads.sam", packed, level=9)
    assert stored.stat().st_size > packed.stat().st_size
    assert record_lines(stored) == record_lines(packed)
