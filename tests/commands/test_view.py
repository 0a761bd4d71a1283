"""Regions, filters and output of `view`. Its agreement with BAM indexes is in test_index."""

import random
import shutil

import pysam
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tagfmt
from tests import oracle
from tests.checks import assert_same_lines
from tests.files import (
    FIXTURES,
    all_lines,
    content,
    header_lines,
    record_lines,
    tabs,
    without_header,
    write_bam,
    write_lines,
)
from tests.tools import run

SEQUENCES = [0, 1, 2, 9, 10, 2**32 + 1, 2**63 - 1]
LANDMARKS = [0, 2**10, 2**14, 2**17, 2**20, 2**29, 2**32]

rngs = st.randoms(use_true_random=True)


def somewhere(rng):
    return rng.choice(SEQUENCES), max(0, rng.choice(LANDMARKS) + rng.randint(-30, 30))


def jumping_line(rng, name, padding):
    """Return a record whose tuples lie far apart, padded so that a file has many blocks."""
    extra = f"zz:Z:{'x' * rng.randint(1, padding)}"
    if rng.random() < 0.1:
        return tabs(f"{name} * 4 * * * * ACGT * {extra}")
    lengths = rng.choices([1, 2, 25, 20_000], [5, 5, 5, 1], k=rng.choice([1, 1, 2, 3, 6]))
    path = ",".join(
        "{}:{}:{}:{}".format(*somewhere(rng), length, rng.choice("+-")) for length in lengths
    )
    cigar = f"1={sum(lengths) - 1}D" if sum(lengths) > 1 else "1="
    return tabs(f"{name} * 0 {path} 9 {cigar} * A * {extra}")


def random_region(rng):
    """Return a region's text, and the sequence and half-open interval that it stands for."""
    sequence, start = somewhere(rng)
    stop = start + rng.choice([1, 1, 2, 40, 2**15, 2**30])
    return rng.choice(
        [
            *[(f"{sequence}:{start + 1}-{stop}", (sequence, start, stop))] * 5,
            (f"{sequence}:{start + 1}", (sequence, start, 2**63)),
            (f"{sequence}", (sequence, 0, 2**63)),
            ("*", None),
        ]
    )


def touches(path, interval):
    if interval is None:
        return not path
    wanted, start, stop = interval
    return any(
        sequence == wanted and offset < stop and start < offset + length
        for sequence, offset, length, _ in path
    )


def write_bgzf(path, data, block):
    with pysam.BGZFile(str(path), "wb") as stream:
        for start in range(0, len(data), block):
            stream.write(data[start : start + block])
            stream.flush()
    return path


def viewed(source, **options):
    output = source.parent / "viewed"
    summary = tagfmt.view(source, output, **options)
    lines = record_lines(output)
    assert summary.records == len(lines)
    return lines


def names_viewed(source, *regions, **options):
    return " ".join(line.split("\t")[0] for line in viewed(source, regions=regions, **options))


@settings(max_examples=40)
@given(rng=rngs, threads=st.integers(1, 3))
def test_an_indexed_query_equals_a_scan_and_both_are_right(scratch, rng, threads):
    count, padding, block = rng.choice(
        [(0, 1, 99), (1, 9, 99), (40, 9, 150), (150, 3000, 60_000), (8, 150_000, 60_000)]
    )
    lines = [jumping_line(rng, f"r{serial}", padding) for serial in range(count)]
    lines.sort(key=oracle.position_key)
    paths = [oracle.Record.parse(line).path for line in lines]
    plain = write_lines(scratch / "jumps.tag", ["@HD\tVN:tag-1", *lines])
    packed = write_bgzf(scratch / "jumps.tag.gz", plain.read_bytes(), block)
    tagfmt.index(packed, threads=threads)
    for size in (1, 1, 4):
        regions, intervals = zip(*(random_region(rng) for _ in range(size)), strict=True)
        expected = [
            line
            for line, path in zip(lines, paths, strict=True)
            if any(touches(path, interval) for interval in intervals)
        ]
        for source in (plain, packed):
            assert_same_lines(viewed(source, regions=regions, threads=threads), expected)


def test_a_rare_jump_is_found_from_far_away_in_a_large_file(tmp_path):
    rng = random.Random(3)
    lines, jumps = [], {}
    for serial in range(30_000):
        path = f"{serial // 3 + 1}:{serial % 3}:2:+"
        if serial % 2500 == 7:
            jumps[serial] = rng.randint(serial // 3 + 2, 10_500)
        path += f",{jumps[serial]}:70:2:-" if serial in jumps else f",{serial // 3 + 2}:0:2:+"
        lines.append(tabs(f"r{serial} * 0 {path} 9 4= * ACGT *"))
    packed = tmp_path / "in.tag.gz"
    tagfmt.sort(write_lines(tmp_path / "in.tag", lines), packed, write_index=True)
    for serial, sequence in jumps.items():
        assert names_viewed(packed, f"{sequence}:72-80") == f"r{serial}"


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: "\ufeff" + text,
        lambda text: text.replace("\n", "\n\n# a comment\n"),
        lambda text: text.rstrip("\n"),
    ],
    ids=["CRLF", "byte-order mark", "blank lines and comments", "no final newline"],
)
def test_untidy_text_is_queried_through_an_index_as_clean_text_is(tmp_path, saved):
    lines = [tabs(f"r{offset} * 0 1:{offset}000:1:- 9 1= * A *") for offset in range(1, 200)]
    text = saved("".join(f"{line}\n" for line in lines))
    packed = write_bgzf(tmp_path / "in.tag.gz", text.encode(), 333)
    tagfmt.index(packed)
    for index in (0, 100, 198):
        assert viewed(packed, regions=[f"1:{index + 1}001-{index + 1}001"]) == [lines[index]]


NAMED_TAG = [
    "@SQ SN:chr1 LN:5000 ID:1",
    "@SQ SN:HLA:01:02 LN:5000 ID:2",
    "@SQ SN:4 LN:5000 ID:3",
    "@SQ SN:other LN:5000 ID:4",
    "@SQ SN:5 LN:5000 ID:5",
    "a * 0 1:9:2:- 9 2= * AC *",
    "gapped * 0 1:20:1:+,1:30:1:+ 9 2= * AC *",
    "far * 0 1:1999:1:+,4:7:1:- 9 2= * AC *",
    "hla * 0 2:0:2:- 9 2= * AC *",
    "three * 0 3:0:2:- 9 2= * AC *",
    "four * 0 4:0:2:- 9 2= * AC *",
    "five * 0 5:0:2:- 9 2= * AC *",
    "lost * 4 * * * * AC *",
]


@pytest.fixture(scope="module", params=["scanned", "indexed"])
def named(request, tmp_path_factory):
    plain = write_lines(tmp_path_factory.mktemp("named") / "in.tag", map(tabs, NAMED_TAG))
    if request.param == "scanned":
        return plain
    tagfmt.sort(plain, plain.with_name("in.tag.gz"), write_index=True)
    return plain.with_name("in.tag.gz")


@pytest.mark.parametrize(
    ("regions", "expected"),
    [
        ("1", "a gapped far"),
        ("chr1", "a gapped far"),
        ("chr1:1-9", ""),
        ("chr1:1-10", "a"),
        ("chr1:11-11", "a"),
        ("chr1:12-20", ""),
        ("chr1:22-30", ""),
        ("chr1:31", "gapped far"),
        ("1:32-", "far"),
        ("chr1:2,000-2,000", "far"),
        ("HLA:01:02", "hla"),
        ("HLA:01:02:2-3", "hla"),
        ("HLA:01:02:3-4", ""),
        ("{HLA:01:02}:1", "hla"),
        ("{4}", "three"),
        ("id=4", "far four"),
        ("id=4:8-8", "far"),
        ("5", "five"),
        ("*", "lost"),
        ("* other chr1:1-25 1:10-2000", "a gapped far four lost"),
    ],
)
def test_what_a_region_of_tag_means(named, regions, expected):
    assert names_viewed(named, *regions.split()) == expected


@pytest.mark.parametrize("region", ["4", "4:1-2"])
def test_a_word_that_is_a_name_and_another_id_has_to_be_settled(named, region):
    with pytest.raises(tagfmt.UsageError) as caught:
        viewed(named, regions=[region])
    assert "{4}" in str(caught.value)
    assert "id=4" in str(caught.value)


@pytest.mark.parametrize("region", ["chr9", "chr9:1-5", "chr1:9-3", "chr1:x-y", "id=x", "{chr1"])
def test_a_meaningless_region_is_refused(named, region):
    with pytest.raises(tagfmt.TagfmtError):
        viewed(named, regions=[region])


def test_a_graph_names_the_contigs_of_a_file_without_a_header(ref, many_records, tmp_path):
    source = write_lines(tmp_path / "in.tag", many_records)
    expected = [record for record in many_records if touches(record.path, (2, 49, 60))]
    assert_same_lines(viewed(source, regions=["chr2:50-60"], graph=ref.path), expected)


@pytest.fixture(scope="module", params=["sam", "bam", "indexed bam"])
def linear(request, tmp_path_factory):
    """fixtures/reads.sam in order of position."""
    path = tmp_path_factory.mktemp("linear") / f"in.{request.param[-3:]}"
    tagfmt.sort(FIXTURES / "reads.sam", path, write_index=request.param == "indexed bam")
    return path


@pytest.mark.parametrize(
    ("regions", "expected"),
    [
        ("chr1:112-161", "pair pair"),
        ("chr1:113-160", ""),
        ("chr2:48-48", "deletion"),
        ("chr2:201-201", "half half"),
        ("chr2:202", "half"),
        ("chr3:1-10", ""),
        ("*", "lost"),
        ("chr3 chr1:1-105 chr1:100-170", "pair pair insertion repeat"),
    ],
)
def test_what_a_region_of_sam_or_bam_means(linear, regions, expected):
    assert names_viewed(linear, *regions.split()) == expected


def test_an_unknown_contig_is_named_in_the_error(linear):
    with pytest.raises(tagfmt.TagfmtError, match="chr9"):
        viewed(linear, regions=["chr9:1-5"])


FILTERS = [(0, 0, 0), (0x41, 0, 0), (0, 0x904, 0), (0, 0, 25), (0x10, 0x100, 45)]


@pytest.mark.parametrize(("required", "excluded", "mapq"), FILTERS)
def test_filters_agree_with_samtools(linear, required, excluded, mapq):
    expected = pysam.samtools.view(f"-f{required}", f"-F{excluded}", f"-q{mapq}", str(linear))
    found = viewed(linear, require_flags=required, exclude_flags=excluded, min_mapq=mapq)
    assert_same_lines(found, expected.splitlines())


@pytest.mark.parametrize(("required", "excluded", "mapq"), FILTERS)
def test_filters_on_tag_combine_with_a_region(many_tag, many_records, required, excluded, mapq):
    expected = [
        record
        for record in many_records
        if touches(record.path, (1, 0, 200))
        and record.flags & required == required
        and not record.has(excluded)
        and int(record.mapq) >= mapq
    ]
    filters = {"require_flags": required, "exclude_flags": excluded, "min_mapq": mapq}
    assert_same_lines(viewed(many_tag, regions=["1:1-200"], **filters), expected)


def test_mapq_may_be_fractional_or_unknown(tmp_path):
    lines = [f"q{mapq} * 0 1:0:1:- {mapq} 1= * A *" for mapq in ("29.9", "30", "30.5", "*")]
    source = write_lines(tmp_path / "in.tag", map(tabs, [*lines, "lost * 4 * * * * A *"]))
    assert names_viewed(source, min_mapq=30) == "q30 q30.5 q*"
    assert names_viewed(source, min_mapq=300) == "q*"


def test_counting_writes_nothing(linear, capfd):
    assert tagfmt.view(linear, regions=["chr1"], exclude_flags=0x10, count=True).records == 3
    assert capfd.readouterr().out == ""


def test_the_output_has_the_format_of_the_input_unless_told(linear, tmp_path):
    for name, format, is_bam in [
        ("plain", None, linear.suffix == ".bam"),
        ("out.bam", None, True),
        ("out.sam", None, False),
        ("told", "bam", True),
    ]:
        tagfmt.view(linear, tmp_path / name, format=format)
        assert content(tmp_path / name).startswith(b"BAM\x01") == is_bam
        assert header_lines(tmp_path / name, "@SQ") == header_lines(linear, "@SQ")
        assert_same_lines(record_lines(tmp_path / name), record_lines(linear))


def test_unsorted_input_is_scanned_to_its_end(tmp_path):
    bam = write_bam(tmp_path / "in.bam", FIXTURES / "reads.sam")
    sam = shutil.copyfile(FIXTURES / "reads.sam", tmp_path / "in.sam")
    for source in (bam, sam):
        assert names_viewed(source, "chr1:200-250") == "chimera repeat"


def test_the_header_alone_can_be_had(named, tmp_path):
    tagfmt.view(named, tmp_path / "out.tag", header_only=True, no_pg=True)
    assert record_lines(tmp_path / "out.tag") == []
    assert header_lines(tmp_path / "out.tag", "@SQ") == header_lines(named, "@SQ")


def printed(*arguments, **options):
    result = run("view", *arguments, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout.decode().splitlines()


def test_standard_output_has_a_header_only_on_request():
    sam = FIXTURES / "reads.sam"
    assert printed(sam) == record_lines(sam)
    for option, records in [("-h", record_lines(sam)), ("-H", [])]:
        lines = printed(sam, option)
        assert lines[:5] == all_lines(sam)[:5]
        assert without_header(lines) == records


def test_the_command_line_takes_flags_in_any_spelling():
    sam = FIXTURES / "reads.sam"
    assert printed(sam, "-c", "-F", "UNMAP,SECONDARY") == ["8"]
    piped = printed("-", "chr1", "chr2", "-cf0x41", "-F", 8, "-q", 30, stdin=sam.read_bytes())
    assert piped == ["1"]
    assert run("view", sam, "-f", "NO_SUCH_FLAG").returncode == 2
