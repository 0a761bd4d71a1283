"""The limits in docs/limits.md: what is past them is refused in 2 GB, and what is large works."""

import random
import resource
import struct

import pytest

import tagfmt
from tagfmt.io import bgzf
from tests.files import FIXTURES, Reference, names_in, record_lines, tabs, write_lines
from tests.tools import run

TWO_GIGABYTES = {resource.RLIMIT_AS: 2 << 30}
HUGE = struct.pack("<I", 0x7FFFFFF0)
NO_HEADER = b"BAM\1" + bytes(8)
MEGABYTE = 1 << 20


def packed(*parts):
    """BGZF of each (data, times), which is small however often the data repeats."""
    blocks = (bgzf.compress(data, 1) * times for data, times in parts)
    return b"".join(blocks) + bgzf.EOF_MARKER


def lines(text):
    """About a megabyte of one line, over and over."""
    line = tabs(text).encode() + b"\n"
    return line * (MEGABYTE // len(line))


def bam_record(bases):
    fixed = struct.pack("<iiBBHHHIiii", -1, -1, 2, 0, 0, 0, 4, bases, -1, -1, 0) + b"r\0"
    return struct.pack("<I", len(fixed)) + fixed


PAST_A_LIMIT = {
    "BAM header text": (lambda: packed((b"BAM\1" + HUGE, 1)), "limit of 256 MB"),
    "BAM contigs": (lambda: packed((b"BAM\1" + bytes(4) + HUGE, 1)), "limit of 256 MB"),
    "BAM record": (lambda: packed((NO_HEADER + HUGE + bytes(40), 1)), "limit of 128 MB"),
    "BAM bases": (lambda: packed((NO_HEADER + bam_record(2**31 - 1), 1)), "do not fit"),
    "first line": (
        lambda: packed((b"r\t*\t4\t*\t", 1), (b"A" * MEGABYTE, 3000)),
        "limit of 128 MB",
    ),
    "later line": (
        lambda: packed((lines("r * 4 * * * * A *")[:20], 1), (b"A" * MEGABYTE, 3000)),
        "limit of 128 MB",
    ),
    "header": (lambda: packed((lines(f"@CO {'x' * 5000}"), 3000)), "limit of 256 MB"),
    "fragment": (
        lambda: packed((lines(f"r * 260 * * * * {'A' * 5000} *"), 3000)),
        "limit of 512 MB",
    ),
    "tuple": (lambda: lines("r * 0 1:0:4000000000:+ 0 4= * ACGT *")[:37], "PATH"),
    "operation": (lambda: lines("r * 0 1:0:4:+ 0 4000000000= * ACGT *")[:37], "CIGAR"),
    "GAF read": (lambda: tabs("r 2000000000 0 4 + >1 360 0 4 4 4 0 cs:Z::4").encode(), "length"),
}


@pytest.mark.parametrize(("make", "reason"), PAST_A_LIMIT.values(), ids=PAST_A_LIMIT)
def test_input_past_a_limit_is_refused_in_little_memory(tmp_path, make, reason):
    (tmp_path / "in").write_bytes(make())
    arguments = (tmp_path / "in", "-g", FIXTURES / "ref.fa", "-o", tmp_path / "out.tag", "-@", 2)
    result = run("convert", *arguments, limits=TWO_GIGABYTES)
    assert result.returncode == 1
    assert reason in result.stderr
    assert names_in(tmp_path) == ["in"]


def test_a_read_of_four_million_bases_goes_to_bam_and_gaf_and_back(tmp_path):
    size, step = 4_000_000, 50
    genome = "".join(random.Random(1).choices("ACGT", k=size + size // step))
    reference = Reference.write(tmp_path / "ref.fa", {"long": genome})
    starts = range(0, len(genome), step + 1)
    path = ",".join(f"1:{start}:{step}:+" for start in starts)
    seq = "".join(genome[start : start + step] for start in starts)
    line = tabs(f"long * 0 {path} 60 {size}= * {seq} *")
    source = write_lines(tmp_path / "in.tag", [line])
    for name in ("out.bam", "out.gaf"):
        tagfmt.convert(source, tmp_path / name, graph=reference.path)
        tagfmt.convert(tmp_path / name, tmp_path / "back.tag", graph=reference.path)
        assert record_lines(tmp_path / "back.tag") == [line]


def test_a_million_records_under_one_name(ref, tmp_path):
    seq = ref.bases(1, 0, 4)
    primary, secondary = (tabs(f"r * {flags} 1:0:4:+ 0 4= * {seq} *") for flags in (0, 256))
    source = write_lines(tmp_path / "in.tag", [*[secondary] * 999_999, primary])
    result = run("convert", source, "-g", ref.path, "-o", tmp_path / "out.bam", "-@", 1)
    assert result.returncode == 0
    assert tagfmt.view(tmp_path / "out.bam", count=True, require_flags=256).records == 999_999


def test_a_gap_past_the_bound_on_work_is_an_insertion_and_a_deletion(tmp_path):
    rng = random.Random(1)
    left, old, new, right = ("".join(rng.choices("ACGT", k=size)) for size in (50, 1500, 1400, 50))
    segments = [f"S {name} {bases}" for name, bases in enumerate((left, old, new, right), 1)]
    links = [f"L {a} + {b} + 0M" for a, b in ("12", "13", "24", "34")]
    graph = write_lines(tmp_path / "g.gfa", map(tabs, [*segments, *links, "P chr 1+,2+,4+ *"]))
    line = tabs(f"r * 0 1:0:50:+,3:0:1400:+,4:0:50:+ 60 1500= * {left}{new}{right} *")
    tagfmt.convert(write_lines(tmp_path / "in.tag", [line]), tmp_path / "out.sam", graph=graph)
    assert record_lines(tmp_path / "out.sam")[0].split("\t")[5] == "50M1400I1500D50M"
    tagfmt.convert(tmp_path / "out.sam", tmp_path / "back.tag", graph=graph)
    assert record_lines(tmp_path / "back.tag") == [line]
