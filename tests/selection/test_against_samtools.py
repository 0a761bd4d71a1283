"""-e, -L, -N, -d and --subsample take the records that samtools takes."""

import random
import re

import pysam
import pytest

import tagfmt
from tests.files import record_lines, write_bam, write_lines

CONTIGS = {"chr1": 900, "chr2": 400, "chrM": 90}
HEADER = [
    *(f"@SQ\tSN:{name}\tLN:{length}" for name, length in CONTIGS.items()),
    "@RG\tID:a\tLB:one",
    "@RG\tID:b\tLB:two",
    "@RG\tID:c",
]
CIGARS = ["8M", "2S6M", "3H1S5M2S", "2M5D6M", "3M2I3M4H", "4=1X3=", "3M30N5M"]
FIELDS = {
    "NM": ["i:0", "i:1", "i:3", "i:300"],
    "XI": ["i:-7", "i:0", "i:70000"],
    "XF": ["f:0.1", "f:0", "f:-2.5", "f:3"],
    "XA": ["A:x", "A:3"],
    "XZ": ["Z:x", "Z:3", "Z:a b", "Z:"],
    "RG": ["Z:a", "Z:b", "Z:c"],
}
NUMBERS = [
    *("flag", "mapq", "pos", "endpos", "refid", "mrefid", "mpos", "pnext", "tlen", "qlen", "rlen"),
    *("ncigar", "sclen", "hclen", "flag.paired", "flag.proper_pair", "flag.unmap", "flag.munmap"),
    *("flag.reverse", "flag.mreverse", "flag.read1", "flag.read2", "flag.secondary", "flag.dup"),
    *("flag.qcfail", "flag.supplementary", "0", "1", "3", "30", "0x10", "0.1", "2.5", "1e2"),
    *("length(seq)", "length(qname)", "avg(qual)", "min(qual)", "max(qual)", "max(seq)"),
]
OPTIONAL_NUMBERS = ["[NM]", "[XI]", "[XF]"]
TEXTS = ["qname", "rname", "rnext", "mrname", "cigar", "seq", "library"]
LITERALS = ['"chr1"', '"*"', '"x"', '"3"', '"two"', '""', '"8M"', '"a b"', '"r\\"1"']
PATTERNS = ['"^chr[12]$"', '"[0-9]+S"', '"(AC|GT){2}"', '"^r1.$"', '"x|b"']


def _record(rng, number):
    is_placed = rng.random() < 0.85
    flags = rng.getrandbits(12) & ~4 | 4 * (not is_placed or rng.random() < 0.1)
    contig = rng.choice([*CONTIGS]) if is_placed else "*"
    mate = rng.choice([*CONTIGS, "*"])
    mate = "=" if mate == contig != "*" else mate
    seq = "".join(rng.choices("ACGT", k=8)) if rng.random() < 0.9 else "*"
    qual = "".join(rng.choices("#5AI~", k=8)) if seq != "*" and rng.random() < 0.9 else "*"
    row = [f"r{number // 2}", flags, contig, rng.randint(1, 50) * is_placed]
    row += [rng.choice([0, 3, 30, 60, 255]), "*" if flags & 4 else rng.choice(CIGARS), mate]
    row += [rng.randint(1, 50) * (mate != "*"), rng.randint(-40, 40), seq, qual]
    row += [f"{tag}:{rng.choice(values)}" for tag, values in FIELDS.items() if rng.random() < 0.7]
    return "\t".join(map(str, row))


@pytest.fixture(scope="module", params=["sam", "bam"])
def reads(request, tmp_path_factory):
    rng, folder = random.Random(1), tmp_path_factory.mktemp("reads")
    sam = write_lines(folder / "a.sam", HEADER + [_record(rng, number) for number in range(300)])
    return sam if request.param == "sam" else write_bam(folder / "a.bam", sam)


def _number(rng, depth):
    kind = rng.randrange(7) if depth else 0
    if kind < 2:
        return rng.choice(NUMBERS + 4 * OPTIONAL_NUMBERS)
    a, b = _number(rng, depth - 1), _number(rng, depth - 1)
    if kind < 5:
        return f"{a} {rng.choice('+-*/&|^')} {b}"
    if kind == 5:
        # htslib makes up a remainder for what is missing, and dies of one by less than 1.
        return rng.choice([f"({a})", f"-({a})", f"~({a})", f"({rng.choice(NUMBERS[:26])} % 3)"])
    return rng.choice([f"sqrt({a})", f"log({a})", f"pow({a},2)", f"default({a},{b})"])


def _test(rng, depth):
    kind = rng.randrange(9) if depth else rng.randrange(5)
    text = rng.choice([*TEXTS, "[XA]", "[XZ]", "[RG]"])
    comparison = rng.choice(["==", "!=", "<", "<=", ">", ">="])
    if kind < 2:
        return f"{_number(rng, 2)} {comparison} {_number(rng, 1)}"
    if kind == 2:
        return rng.choice([_number(rng, 1), text, f"exists([{rng.choice([*FIELDS])}])"])
    if kind == 3:
        return f"{text} {comparison} {rng.choice([*LITERALS, *TEXTS, '3'])}"
    if kind == 4:
        return f"{text} {rng.choice(['=~', '!~'])} {rng.choice(PATTERNS)}"
    if kind == 5:
        return f"!({_test(rng, depth - 1)})"
    return f"{_test(rng, depth - 1)} {rng.choice(['&&', '||'])} {_test(rng, depth - 1)}"


def assert_same_choice(reads, scratch, flags, **options):
    ours, theirs = scratch / "ours.sam", scratch / "theirs.sam"
    pysam.view(*map(str, [*flags, "-o", theirs, reads]), catch_stdout=False)
    tagfmt.view(reads, ours, threads=1, **options)
    assert record_lines(ours) == record_lines(theirs), flags
    return len(record_lines(ours))


def test_expressions(reads, scratch):
    rng = random.Random(2)
    expressions = [_test(rng, 3) for _ in range(300)]
    counts = [assert_same_choice(reads, scratch, ["-e", e], expression=e) for e in expressions]
    assert sum(0 < count < 300 for count in counts) > 150


@pytest.mark.parametrize(
    "expression",
    [
        "[NM]",
        "![NM]",
        "!![XI]",
        "[XF] == 0.1",
        "!0.5 && mapq",
        "length([XZ]) == 0",
        "flag & 4 == 4",
        "flag.read1 || flag.dup && mapq > 3",
        "3 > mapq > 1",
        "1 == mapq == 60",
        "[XA] != 3",
        "mapq / 0 > 1",
        "mapq % 0",
        "[ZZ] > 1 || mapq > 3",
    ],
)
def test_the_oddities_of_the_language(reads, scratch, expression):
    assert_same_choice(reads, scratch, ["-e", expression], expression=expression)


@pytest.mark.parametrize("seed", range(6))
def test_beds(reads, tmp_path, seed):
    rng, rows = random.Random(seed), ["# a comment", "track name=x", "", "chrUn\t1\t9", "chr2 7"]
    for _ in range(4):
        start = rng.randrange(70)
        rows.append(f"{rng.choice([*CONTIGS])}\t{start}\t{start + rng.randrange(4)}\tname\t0")
    bed = write_lines(tmp_path / "a.bed", rows)
    assert assert_same_choice(reads, tmp_path, ["-L", bed], target_file=bed)


def test_a_bed_beside_regions_and_through_an_index(reads, tmp_path):
    tagfmt.sort(reads, bam := tmp_path / "sorted.bam", write_index=True)
    bed = write_lines(tmp_path / "a.bed", ["chr1\t5\t9", "chr2\t20\t21", "chr1\t40\t44"])
    assert assert_same_choice(bam, tmp_path, ["-L", bed], target_file=bed)
    tagfmt.view(bam, tmp_path / "both.sam", target_file=bed, regions="chr1:1-20")
    theirs = pysam.view("-L", str(bed), str(bam), "chr1:1-20").splitlines()
    assert record_lines(tmp_path / "both.sam") == theirs != []


@pytest.mark.parametrize("sign", ["", "^"])
def test_names(reads, tmp_path, sign):
    (tmp_path / "names").write_bytes(b"r1\r\n\nr17 r3\nnobody\nr4/1\nr100")
    names = f"{sign}{tmp_path / 'names'}"
    count = assert_same_choice(reads, tmp_path, ["-N", names], qname_file=names)
    assert count == (292 if sign else 8)


@pytest.mark.parametrize(
    "tests", ["RG", "RG:a", "RG:a,RG:c", "NM:300", "XI:-7", "XA:3", "XZ:a b", "XZ:3"]
)
def test_tags(reads, scratch, tests):
    flags = [word for test in tests.split(",") for word in ("-d", test)]
    assert assert_same_choice(reads, scratch, flags, tag=tests.split(","))


@pytest.mark.parametrize("seed", [0, 7])
def test_subsamples(reads, scratch, seed):
    flags = ["--subsample", 0.3, "--subsample-seed", seed]
    assert 50 < assert_same_choice(reads, scratch, flags, subsample=0.3, subsample_seed=seed) < 130


def test_the_unselected(reads, tmp_path):
    pysam.view("-q30", "-e", "[NM]", "-U", str(tmp_path / "theirs.sam"), str(reads))
    others = tmp_path / "ours.bam"
    tagfmt.view(reads, tmp_path / "a.sam", min_mapq=30, expression="[NM]", unselected=others)
    assert record_lines(others) == record_lines(tmp_path / "theirs.sam") != []


def test_real_reads(na12878, scratch):
    bam = next(na12878.glob("*.bam"))
    for expression in ["[NM] > 2 && avg(qual) > 30", "sclen > 20 || [SA]", "tlen > 500"]:
        assert assert_same_choice(bam, scratch, ["-e", expression], expression=expression)


def test_matches_come_from_md_or_nm_without_the_graph(tmp_path):
    rows = ["a\t2S3M1I2M\tNM:i:2", "b\t4M2D4M\tNM:i:9\tMD:Z:1A2^GG4", "c\t7=1X", "d\t8M"]
    lines = [
        re.sub(r"(\w+)\t(\S+)", r"\1\t0\tchr1\t1\t9\t\2\t*\t0\t0\tACGTACGT\t*", row, count=1)
        for row in rows
    ]
    sam = write_lines(tmp_path / "a.sam", HEADER + lines[:3])
    tagfmt.view(sam, tmp_path / "a.tsv", columns="matches,mismatches,clipped,identity")
    assert record_lines(tmp_path / "a.tsv") == ["4\t1\t2\t0.666667", *["7\t1\t0\t0.875"] * 2]
    with pytest.raises(tagfmt.DataError, match=r"read d: .* pass the reference with -g"):
        tagfmt.view(write_lines(sam, HEADER + lines), count=True, expression="identity > 0")
