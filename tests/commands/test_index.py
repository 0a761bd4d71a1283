"""Making indexes: BAI and CSI against samtools, and the ways in which an index can be wrong."""

import gzip
import random
import shutil
from pathlib import Path

import pysam
import pytest

import tagfmt
from tests import oracle
from tests.checks import assert_same_lines
from tests.files import FIXTURES, content, names_in, record_lines, tabs, write_bam, write_lines
from tests.tools import run

SHORT = {"empty": 500, "chrA": 2**29 - 1, "gap": 900, "chrB": 300_000, "last": 700}
LONG = {**SHORT, "chrA": 2**31 - 1}
BIN_SIZES = [2**14, 2**17, 2**20, 2**23, 2**26, 2**29]


def near_a_bin_edge(rng, length):
    size = rng.choice([size for size in BIN_SIZES if size < length])
    return max(1, min(length - 50, size * rng.randint(0, 3) + rng.randint(-40, 40)))


def scattered_sam(rng, lengths, count):
    """Return sorted SAM with records in bins of every level, placed unmapped and unplaced."""
    lines = []
    for serial in range(count):
        contig = rng.choice(["chrA", "chrB"])
        position = near_a_bin_edge(rng, lengths[contig])
        gap = min(rng.choice([1, 1, 1, 30, 20_000, 3_000_000]), lengths[contig] - position - 20)
        placed = f"{contig} {position} 30"
        middle = rng.choices(
            [
                f"0 {placed} 20M",
                f"16 {placed} 10M{gap}N10M",
                f"256 {placed} 5S5M{gap}D5M5I",
                f"0 {placed} 20S",
                f"4 {placed} *",
                f"4 {placed} 10M{gap}D10M",
                "4 * 0 0 *",
            ],
            [8, 4, 2, 1, 1, 1, 1],
        )[0]
        padding = rng.randbytes(60).hex()
        lines.append(tabs(f"r{serial} {middle} * 0 0 {'ACGT' * 5} * zz:Z:{padding}"))
    lines.sort(key=lambda line: oracle.sam_position_key(line, list(lengths)))
    header = [f"@SQ\tSN:{name}\tLN:{length}" for name, length in lengths.items()]
    return ["@HD\tVN:1.6\tSO:coordinate", *header, *lines]


def scattered_bam(path, lengths=SHORT, count=1500, seed=1):
    lines = scattered_sam(random.Random(seed), lengths, count)
    sam = write_lines(path.with_suffix(".sam"), lines)
    write_bam(path, sam)
    sam.unlink()
    return path


def queries(lengths):
    rng = random.Random(5)
    regions = ["empty", "gap:1-10", "last", "chrB", "chrB:299000", "chrA:1-1", "*"]
    for _ in range(20):
        contig = rng.choice(["chrA", "chrB"])
        start = near_a_bin_edge(rng, lengths[contig])
        regions.append(f"{contig}:{start}-{start + rng.choice([0, 1, 25, 17_000])}")
    return regions


def samtools_finds(bam, region):
    return pysam.samtools.view(str(bam), region).splitlines()


def we_find(path, region):
    output = path.parent / ("found.sam" if path.suffix == ".bam" else "found.tag")
    tagfmt.view(path, output, regions=[region])
    return record_lines(output)


def assert_indexes_are_interchangeable(ours, regions, csi):
    """Check the index beside a BAM against the one that samtools makes for a copy."""
    theirs = Path(shutil.copy(ours, ours.with_name("theirs.bam")))
    pysam.samtools.index("-c" if csi else "-b", str(theirs))
    assert pysam.samtools.idxstats(str(ours)) == pysam.samtools.idxstats(str(theirs))
    total = 0
    for region in regions:
        expected = samtools_finds(theirs, region)
        assert samtools_finds(ours, region) == expected, region
        assert we_find(theirs, region) == expected, region
        assert we_find(ours, region) == expected, region
        total += len(expected)
    assert total > 0


@pytest.mark.parametrize(
    ("lengths", "csi", "suffix"),
    [(SHORT, False, "bai"), (SHORT, True, "csi"), (LONG, False, "csi")],
    ids=["bai", "csi on request", "csi for a long contig"],
)
def test_our_index_and_that_of_samtools_are_interchangeable(tmp_path, lengths, csi, suffix):
    bam = scattered_bam(tmp_path / "ours.bam", lengths)
    assert Path(tagfmt.index(bam, csi=csi)) == tmp_path / f"ours.bam.{suffix}"
    assert names_in(tmp_path) == ["ours.bam", f"ours.bam.{suffix}"]
    assert_indexes_are_interchangeable(bam, queries(lengths), suffix == "csi")


@pytest.mark.parametrize("csi", [False, True])
def test_the_indexes_of_real_reads_are_interchangeable(na12878, tmp_path, csi):
    bam = Path(shutil.copyfile(na12878 / "reads.bam", tmp_path / "ours.bam"))
    tagfmt.index(bam, csi=csi)
    contig = next(iter(oracle.read_fasta(na12878 / "ref.fa")))
    regions = [f"{contig}:{start}-{start + 100}" for start in range(1, 12_000, 2500)]
    assert_indexes_are_interchangeable(bam, regions, csi)


@pytest.mark.parametrize("lengths", [SHORT, LONG], ids=["bai", "csi"])
def test_an_index_written_on_the_way_is_as_good(tmp_path, lengths):
    lines = scattered_sam(random.Random(2), lengths, 3000)
    start = 1 + len(lengths)
    source = write_lines(tmp_path / "in.sam", lines[1:start] + lines[start:][::-1])
    tagfmt.sort(source, tmp_path / "ours.bam", write_index=True, threads=3, memory="200K")
    assert (tmp_path / ("ours.bam.csi" if lengths is LONG else "ours.bam.bai")).exists()
    assert_indexes_are_interchangeable(tmp_path / "ours.bam", queries(lengths)[:15], True)


def test_records_that_straddle_small_blocks_are_found(tmp_path):
    data = content(scattered_bam(tmp_path / "ours.bam", count=300))
    with pysam.BGZFile(str(tmp_path / "ours.bam"), "wb") as stream:
        for start in range(0, len(data), 97):
            stream.write(data[start : start + 97])
            stream.flush()
    tagfmt.index(tmp_path / "ours.bam")
    assert_indexes_are_interchangeable(tmp_path / "ours.bam", queries(SHORT)[:20], False)


@pytest.mark.parametrize("csi", [False, True])
def test_a_bam_without_records_has_an_index_too(tmp_path, csi):
    bam = scattered_bam(tmp_path / "in.bam", count=0)
    tagfmt.index(bam, csi=csi)
    rows = [f"{name}\t{length}\t0\t0" for name, length in {**SHORT, "*": 0}.items()]
    assert pysam.samtools.idxstats(str(bam)).splitlines() == rows
    assert we_find(bam, "chrA") == we_find(bam, "*") == []


def scattered_tag(path, count=3000, seed=1):
    rng = random.Random(seed)
    offsets = sorted(rng.randrange(200_000) for _ in range(count))
    lines = [
        tabs(f"{rng.randbytes(20).hex()} * 0 1:{offset}:4:- 9 4= * ACGT *") for offset in offsets
    ]
    with pysam.BGZFile(str(path), "wb") as stream:
        stream.write("".join(f"{line}\n" for line in lines).encode())
    return path


class Kind:
    """A kind of index, and the files that it is made for."""

    def __init__(self, suffix):
        self.suffix = suffix
        self.name = "in.tag.gz" if suffix == "tgi" else "in.bam"
        self.write = scattered_tag if suffix == "tgi" else scattered_bam
        self.region = "1" if suffix == "tgi" else "chrB"

    def indexed(self, directory, **details):
        directory.mkdir(exist_ok=True)
        path = self.write(directory / self.name, **{"count": 800, **details})
        return path, Path(tagfmt.index(path, csi=self.suffix == "csi"))

    def assert_refused(self, path):
        with pytest.raises(tagfmt.DataError, match="tagfmt index"):
            we_find(path, self.region)


@pytest.fixture(params=["tgi", "bai", "csi"])
def kind(request):
    return Kind(request.param)


@pytest.mark.parametrize("count", [100, 800, 1600])
def test_a_stale_index_is_refused_until_it_is_made_again(tmp_path, kind, count):
    path, _ = kind.indexed(tmp_path)
    kind.write(path, count=count, seed=2)
    kind.assert_refused(path)
    tagfmt.index(path, csi=kind.suffix == "csi")
    assert we_find(path, kind.region)


def test_the_index_of_another_file_is_refused_though_it_is_newer(tmp_path, kind):
    path, index = kind.indexed(tmp_path / "one")
    _, foreign = kind.indexed(tmp_path / "other", seed=2)
    shutil.copyfile(foreign, index)
    kind.assert_refused(path)


def test_a_truncated_or_meaningless_index_is_refused(tmp_path, kind):
    path, index = kind.indexed(tmp_path)
    sound = index.read_bytes()
    for damaged in (b"", sound[:3], sound[:20], sound[: len(sound) // 2], b"no index\n" * 20):
        index.write_bytes(damaged)
        kind.assert_refused(path)


def test_an_index_survives_being_copied_before_its_file(tmp_path, kind):
    path, index = kind.indexed(tmp_path / "old")
    shutil.copyfile(index, tmp_path / index.name)
    shutil.copyfile(path, tmp_path / path.name)
    assert_same_lines(we_find(tmp_path / path.name, kind.region), we_find(path, kind.region))


def test_threads_do_not_change_an_index(tmp_path, kind):
    path = kind.write(tmp_path / kind.name)
    for threads in (1, 4):
        output = tmp_path / f"{threads}.{kind.suffix}"
        made = tagfmt.index(path, output, csi=kind.suffix == "csi", threads=threads)
        assert Path(made) == output
    assert content(tmp_path / f"1.{kind.suffix}") == content(output)


def test_a_query_leaves_distant_blocks_unread(tmp_path):
    path = scattered_tag(tmp_path / "in.tag.gz", count=20_000)
    tagfmt.index(path)
    expected = we_find(path, "1:150000-151000")
    data = bytearray(path.read_bytes())
    data[len(data) * 3 // 10] ^= 0xFF  # between the samples by which an index knows its file
    path.write_bytes(data)
    assert we_find(path, "1:150000-151000") == expected != []
    with pytest.raises(tagfmt.DataError):
        we_find(path, "1")


def assert_not_indexed(path, match):
    before = names_in(path.parent)
    with pytest.raises(tagfmt.DataError, match=match):
        tagfmt.index(path)
    assert names_in(path.parent) == before


@pytest.mark.parametrize(
    "paths",
    [("1:9:1:-", "1:8:1:-"), ("10:0:1:-", "9:0:1:-"), ("*", "1:0:1:-")],
    ids=["offsets", "sequences", "unmapped first"],
)
def test_unsorted_tag_is_not_indexed_whatever_its_header_says(tmp_path, paths):
    rest = ["4 * * *" if path == "*" else f"0 {path} 9 1=" for path in paths]
    lines = ["@HD VN:tag-1 SO:position", *(f"r{n} * {r} * A *" for n, r in enumerate(rest))]
    plain = write_lines(tmp_path / "in.tag", map(tabs, lines))
    pysam.tabix_compress(str(plain), str(tmp_path / "in.tag.gz"))
    assert_not_indexed(tmp_path / "in.tag.gz", "sort")


@pytest.mark.parametrize(
    "places",
    [("0 a 9", "0 a 8"), ("0 b 1", "0 a 5"), ("4 * 0", "0 a 1")],
    ids=["positions", "contigs", "unplaced first"],
)
def test_unsorted_bam_is_not_indexed_whatever_its_header_says(tmp_path, places):
    header = ["@HD VN:1.6 SO:coordinate", "@SQ SN:a LN:99", "@SQ SN:b LN:99"]
    lines = header + [f"r {place} 0 1M * 0 0 A *" for place in places]
    sam = write_lines(tmp_path / "in.sam", map(tabs, lines))
    assert_not_indexed(write_bam(tmp_path / "in.bam", sam), "sort")


@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["uncompressed", "gzip"])
def test_only_bgzf_is_indexed(tmp_path, pack):
    path = scattered_tag(tmp_path / "in.tag.gz", count=5)
    path.write_bytes(pack(content(path)))
    assert_not_indexed(path, r"BGZF|bgzip|\.gz")


@pytest.mark.parametrize("command", ["convert", "normalize", "sort", "view", "merge"])
def test_every_writer_can_index_its_output(tmp_path, command):
    source, output = scattered_tag(tmp_path / "in.tag.gz"), tmp_path / "out.tag.gz"
    order = {"sort": "position"} if command in ("convert", "normalize") else {}
    writer = getattr(tagfmt, command)
    writer([source] if command == "merge" else source, output, write_index=True, **order)
    assert (tmp_path / "out.tag.gz.tgi").exists()
    assert we_find(output, "1:90000-140000") == we_find(source, "1:90000-140000") != []


def test_output_that_proves_unsorted_leaves_neither_file_nor_index(tmp_path):
    with pytest.raises(tagfmt.TagfmtError, match="sort"):
        tagfmt.convert(FIXTURES / "reads.sam", tmp_path / "out.bam", write_index=True)
    assert names_in(tmp_path) == []


@pytest.mark.parametrize(
    ("name", "by"), [("-", "position"), ("out.sam", "position"), ("out.bam", "read")]
)
def test_output_that_cannot_have_an_index_is_bad_usage(tmp_path, name, by):
    output = name if name == "-" else tmp_path / name
    with pytest.raises(tagfmt.UsageError):
        tagfmt.sort(FIXTURES / "reads.sam", output, by=by, write_index=True)
    assert names_in(tmp_path) == []


def test_the_command_line_writes_indexes(tmp_path):
    bam = tmp_path / "out.bam"
    assert run("sort", FIXTURES / "reads.sam", "-o", bam, "--write-index").returncode == 0
    assert run("index", bam, "-c", "-o", tmp_path / "named.csi").returncode == 0
    assert names_in(tmp_path) == ["named.csi", "out.bam", "out.bam.bai"]
    assert content(tmp_path / "named.csi").startswith(b"CSI\x01")
    assert run("view", bam, "--write-index").returncode == 2
