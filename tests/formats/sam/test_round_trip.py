"""SAM to TAG to SAM with --keep-tags gives back each record's role, place, MAPQ and fields."""

import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests import generate
from tests.files import Reference, header_lines, record_lines, tabs, tag_records, write_lines
from tests.graph.support import PANGENOME, write_gfa
from tests.oracle import flags
from tests.oracle.sequences import reverse_complement
from tests.tools import outside

LINEAR = ("NM:i:", "MD:Z:", "SA:Z:", "MC:Z:", "MQ:i:")
FIELDS = (
    *("AS:i:5", "AS:i:9", "XS:A:+", "XS:i:3", "PG:Z:bwa", "XX:Z:a;b|c%0 d", "XE:Z:", "XB:B:s,1,-2"),
    *("gn:Z:ACTB", "gp:Z:mine", "gp:i:1", "gr:Z:x", "gr:i:4", "CG:Z:mine", "MQ:f:1.5", "hc:Z:1,2"),
)


def there_and_back(directory, graph, header, lines, back_options=None, **options):
    sam = write_lines(directory / "in.sam", [*header, *lines])
    tag, back = directory / "out.tag", directory / "back.sam"
    there_and_back.summary = tagfmt.convert(sam, tag, graph=graph, **{"keep_tags": True} | options)
    assert tagfmt.validate(tag, graph=graph).is_valid
    tagfmt.convert(tag, back, graph=graph, **back_options or {})
    return record_lines(back)


def essence(line, kept=()):
    """All but mate fields and those that are recomputed."""
    row = line.split("\t")
    fields = [field for field in row[11:] if field[:2] in kept or not field.startswith(LINEAR)]
    return (*row[:6], *row[9:11], *sorted(fields))


def assert_comes_back(ref, directory, *lines, header=()):
    lines = list(map(tabs, lines))
    back = there_and_back(directory, ref.path, [*ref.sam_header, *map(tabs, header)], lines)
    for own, line in zip(back, lines, strict=True):
        assert own.split("\t")[:11] == line.split("\t")[:11]
        assert essence(own) == essence(line)
        assert set(line.split("\t")[11:]) <= set(own.split("\t")[11:])


A, B = "ACGTTGCATGCCGATAGCTA", "TTGACCATGGATCCGATTACGGCATACGAT"


def test_each_piece_keeps_its_role_mapq_and_fields(ref, tmp_path):
    assert_comes_back(
        ref,
        tmp_path,
        f"r 0 chr1 101 60 20M30S * 0 0 {A}{B} * AS:i:20",
        f"r 2048 chr2 101 0 20H30M * 0 0 {B} * AS:i:30",
    )
    assert len(tag_records(tmp_path / "out.tag")) == 1


@pytest.mark.parametrize(
    "lines",
    [
        [
            f"m 0 chr1 101 60 20M30S * 0 0 {A}{B} * SA:Z:chr2,101,+,20S30M,60,0;",
            f"m 256 chr2 101 60 20H30M * 0 0 {B} * SA:Z:chr1,101,+,20M30S,60,0;",
        ],
        [f"p 99 chr1 101 60 20M = 301 230 {A} * MC:Z:30M MQ:i:7 ms:i:1200"],
        [f"s 2048 chr2 101 60 20H30M * 0 0 {B} * SA:Z:chr1,101,+,20M30S,60,0;"],
        [f"g 0 chr1 1 60 10M50N10M * 0 0 {A} * gn:Z:ACTB gp:Z:x gr:Z:y"],
    ],
    ids=["bwa -M", "absent mate", "absent primary", "users' fields"],
)
def test_what_cannot_be_recomputed_is_kept(ref, tmp_path, lines):
    assert_comes_back(ref, tmp_path, *lines)


def test_a_read_with_no_group_is_given_none(ref, tmp_path):
    lines = (f"a 0 chr1 1 9 20M * 0 0 {A} * RG:Z:x", f"b 0 chr1 1 9 20M * 0 0 {A} *")
    assert_comes_back(ref, tmp_path, *lines, header=["@RG ID:x SM:x"])


def test_a_users_gp_stays_beside_ours(tmp_path):
    line = tabs("r * 16 15:10:4:- 60 4X * NNNN * gp:Z:mine")
    tagfmt.convert(write_lines(tmp_path / "in.tag", [line]), tmp_path / "out.bam", graph=PANGENOME)
    tagfmt.convert(tmp_path / "out.bam", tmp_path / "back.tag", graph=PANGENOME, keep_tags=True)
    assert record_lines(tmp_path / "back.tag") == [line]


def test_kept_mate_fields_do_not_follow_a_read_to_another_contig(tmp_path):
    line = tabs(f"p 99 chr1 501 60 20M = 551 80 {A} * MC:Z:30M")
    options = {"contigs": "ALPHA"}
    [back] = there_and_back(tmp_path, PANGENOME, [tabs("@SQ SN:chr1 LN:2000")], [line], options)
    assert back.split("\t")[2:4] == ["ctg1", "489"] and "MC:Z" not in back


def test_an_edited_line_is_not_split_as_it_was(ref, tmp_path):
    test_each_piece_keeps_its_role_mapq_and_fields(ref, tmp_path)
    tag = tmp_path / "out.tag"
    tag.write_text(tag.read_text().replace("1:100:20", "1:50:20"))
    summary = tagfmt.convert(tag, tmp_path / "back.sam", graph=ref.path)
    assert summary.counts["stale_originals"] == 1
    assert "51" in [line.split("\t")[3] for line in record_lines(tmp_path / "back.sam")]


def test_a_forgotten_intron_is_counted(ref, tmp_path):
    line = tabs(f"s 0 chr1 1 60 10M50N10M * 0 0 {A} *")
    there_and_back(tmp_path, ref.path, ref.sam_header, [line], keep_tags=False)
    assert any("--min-intron" in note for note in there_and_back.summary.notes())


@pytest.mark.parametrize("bits", [0, 16])
def test_fields_of_the_references_strand_flip_with_the_contig(tmp_path, bits):
    graph = write_gfa(tmp_path, f"S 1 {A}", "P along 1+ *", "P against 1- *")
    line = tabs(f"r {bits} along 1 60 4M * 0 0 ACGT * XS:A:+ TS:A:- ts:A:+ BI:Z:ABCD")
    header, options = [tabs("@SQ SN:along LN:20")], {"contigs": "against"}
    [back] = there_and_back(tmp_path, graph, header, [line], options)
    assert back.split("\t")[-4:] == ["XS:A:-", "TS:A:+", "ts:A:+", "BI:Z:DCBA"]
    header, options = [tabs("@SQ SN:against LN:20")], {"contigs": "along"}
    [again] = there_and_back(tmp_path, graph, header, [back], options)
    assert essence(again) == essence(line)


def test_fields_of_the_whole_read_are_never_beside_hard_clips_or_apart(ref, tmp_path):
    lines = [
        f"k 0 chr1 101 60 30M20S * 0 0 {B}{A} * ip:B:C{',1' * 50}",
        f"k 2048 chr2 101 60 30H20M * 0 0 {A} *",
        f"m 0 chr1 101 60 30M20S * 0 0 {B}{A} *",
        f"m 2048 chr2 101 60 30S20M * 0 0 {B}{A} * MM:Z:C+m,0; ML:B:C,200",
    ]
    back = there_and_back(
        tmp_path, ref.path, ref.sam_header, map(tabs, lines), keep_tags="ip,MM,ML"
    )
    assert [line.split("\t")[5] for line in back[:2]] == ["30M20S", "30S20M"]
    assert all(("MM:Z" in line) == ("ML:B" in line) for line in back)


def test_a_new_read_group_keeps_the_order_of_synthesis(ref, tmp_path):
    header = [*ref.sam_header, tabs("@RG ID:u tp:synthesis")]
    line = tabs("u 16 chr1 1 60 4M * 0 0 ACGT * tp:B:c,1,2,3,4 RG:Z:u")
    [back] = there_and_back(tmp_path, ref.path, header, [line], {"read_group": "new"})
    assert header_lines(tmp_path / "back.sam", "@RG")[0]["tp"] == "synthesis"
    assert "tp:B:c,1,2,3,4" in back


@pytest.mark.parametrize("bits", [0, 16])
@pytest.mark.parametrize("cigar", ["20M", "8M5D12M"])
def test_a_read_goes_round_a_circular_contig(tmp_path, bits, cigar):
    circle = Reference.write(tmp_path / "circle.fa", {"c": A + B})
    header, line = (
        [tabs("@SQ SN:c LN:50 TP:circular")],
        tabs(f"r {bits} c 41 60 {cigar} * 0 0 {B[20:]}{A[:10]} *"),
    )
    [back] = there_and_back(tmp_path, circle.path, header, [line])
    assert essence(back) == essence(line) and (cigar != "20M" or "MD:Z:20" in back)
    assert len(there_and_back(tmp_path, circle.path, header, [line], keep_tags=False)) == 2


def test_fastq_needs_no_position(ref, tmp_path):
    sam = write_lines(
        tmp_path / "in.sam", [*ref.sam_header, tabs(f"r 16 chr2 295 9 20M * 0 0 {A} *")]
    )
    tagfmt.convert(sam, tmp_path / "out.fq")
    assert (tmp_path / "out.fq").read_text().split()[1] == reverse_complement(A)


def _record(rng, ref, read, role):
    """A row but for its name and mate fields, of any part of a read."""
    seq, qual = read
    is_reverse, contig = rng.random() < 0.5, rng.choice(list(ref.sequences))
    seq, qual = (reverse_complement(seq), qual[::-1]) if is_reverse else (seq, qual)
    start = rng.choice([0, rng.randrange(len(seq) - 8)])
    stop = rng.choice([len(seq), rng.randint(start + 8, len(seq))])
    gap = rng.choice(["", "", "2I", "3D", "20N"])
    body = f"3M{gap}{stop - start - 3 - 2 * (gap == '2I')}M" if gap else f"{stop - start}M"
    clip = rng.choice("SH") if role else rng.choice("SSSH")
    cigar = f"{start}{clip}" * (start > 0) + body + f"{len(seq) - stop}{clip}" * (stop < len(seq))
    seq, qual = (seq[start:stop], qual[start:stop]) if clip == "H" else (seq, qual)
    fields = {field[:2]: field for field in rng.sample(FIELDS, rng.choice([0, 0, 1, 4]))}
    fields |= {"OQ": f"OQ:Z:{qual}"} if rng.random() < 0.2 else {}
    bits = role | flags.REVERSE * is_reverse | rng.choice([0, 0, 0, 0x400])
    place = [contig, rng.randint(1, 150), rng.choice([0, 7, 60, 60, 255]), cigar]
    return ["", bits, *place, "*", 0, 0, seq, qual, *fields.values()]


def _read(rng, ref):
    size = rng.randint(12, 50)
    read = generate.bases(rng, size), generate.qualities(rng, size)
    if rng.random() < 0.1:
        return [["", flags.UNMAPPED, "*", 0, 0, "*", "*", 0, 0, *read]]
    roles = [0, *[0x800] * rng.choice([0, 0, 1, 2]), *[0x100] * rng.choice([0, 0, 0, 1])]
    return [_record(rng, ref, read, role) for role in roles]


def _link(rows, number, mate, is_absent):
    for row in rows:
        row[1] |= 1 | 0x40 << number | (mate[1] & 0x14) << 1
        row[2:4] = mate[2:4] if row[1] & flags.UNMAPPED else row[2:4]
    for row in rows:
        contig, row[7] = rows[0][2:4] if mate[1] & flags.UNMAPPED else mate[2:4]
        row[6] = "=" if contig == row[2] != "*" else contig
        if is_absent and not mate[1] & flags.UNMAPPED:
            row[8] = 123
            row.append(f"MC:Z:{mate[5]}")


def _fragment(rng, ref, name, groups):
    """Its rows, and whether a primary is missing from them."""
    reads = [_read(rng, ref) for _ in range(rng.choice([1, 2, 2]))]
    primaries, absent = [list(rows[0]) for rows in reads], rng.choice([None, None, 0, 1])
    for number, rows in enumerate(reads if len(reads) == 2 else []):
        _link(rows, number, primaries[1 - number], absent == 1 - number)
    if absent is not None and absent < len(reads):
        has_unmapped = any(row[1] & flags.UNMAPPED for row in primaries)  # it would move
        reads[absent] = [] if has_unmapped else reads[absent][1 : rng.choice([1, 9])]
    group = rng.choice([[], *([f"RG:Z:{each}"] for each in groups)])
    return [([name, *row[1:], *group], absent is not None) for rows in reads for row in rows]


@given(seed=st.integers(0, 2**32), groups=st.sampled_from(["", "a", "ab"]))
def test_generated_files_come_back(ref, scratch, seed, groups):
    rng = random.Random(seed)
    rows = [row for number in range(15) for row in _fragment(rng, ref, f"r{number}", groups)]
    rows = rng.sample(rows, len(rows)) if rng.random() < 0.3 else rows
    lines = ["\t".join(map(str, row)) for row, _ in rows]
    header = [*ref.sam_header, *(f"@RG\tID:{each}" for each in groups)]
    back = there_and_back(scratch, ref.path, header, lines)

    def with_mate(line):
        return (*essence(line), *line.split("\t")[6:8])

    assert Counter(map(with_mate, back)) == Counter(map(with_mate, lines))
    kept = {(*essence(line, ["MC"]), line.split("\t")[8]) for line in back}
    assert {(*essence(line, ["MC"]), "123") for line in lines if "MC:Z" in line} <= kept


def test_real_reads_get_the_same_duplicate_marks(na12878, tmp_path):
    def marked(path):
        steps = ('collate -O "$0"', "fixmate -m - -", "sort", "markdup -c -O sam - -")
        script = " | ".join(f"samtools {step}" for step in steps)
        rows = (line.split("\t") for line in outside("sh", "-c", script, path).stdout.splitlines())
        return sorted((row[0], row[1]) for row in rows if row[0][0] != "@" and int(row[1]) & 0x400)

    bam, graph = na12878 / "reads.bam", na12878 / "ref.fa"
    tagfmt.convert(bam, tmp_path / "out.tag", graph=graph, keep_tags=True)
    tagfmt.convert(tmp_path / "out.tag", tmp_path / "back.bam", graph=graph)
    assert marked(tmp_path / "back.bam") == marked(bam) != []
