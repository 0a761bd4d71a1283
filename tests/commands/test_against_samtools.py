"""view, sort and merge beside samtools, on generated headers, flags and regions."""

import random

import pysam
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from tagfmt_cli import main

from tests.files import header_lines, record_lines, write_lines

CONTIGS = {"chrM": 50, "chr1": 900, "2": 400, "HLA:1:2": 200, "chr10": 300}
SEEDS = st.integers(0, 2**32)


def _header(rng, owner, contigs):
    programs = [f"@PG\tID:bwa\tCL:bwa {owner}", "@PG\tID:md\tPP:bwa\tCL:md"]
    lines = [f"@RG\tID:{rng.choice('12')}\tSM:{owner}\tPG:bwa", *programs]
    listed = (
        f"@SQ\tSN:{name}\tLN:{CONTIGS[name]}" + "\tAN:1" * (name == "chr1") for name in contigs
    )
    return ["@HD\tVN:1.6\tpb:5", *listed, *rng.sample(lines, 3)]


def _sam(rng, path, contigs):
    header = _header(rng, path.stem, contigs)
    group = next(line[7] for line in header if line.startswith("@RG"))
    lines = []
    for number in range(rng.randrange(25)):
        contig, bits = (
            rng.choice([*contigs, "*"]),
            rng.getrandbits(12) & ~0xC0 | rng.choice([65, 129]),
        )
        position = 0 if contig == "*" else rng.randint(1, 40)
        cigar = "*" if contig == "*" or bits & 4 else rng.choice(["4M", "1S3M", "2M5D2M", "1M3I"])
        row = [
            f"{path.stem}{number}",
            bits | 4 * (cigar == "*"),
            contig,
            position,
            rng.randint(0, 60),
        ]
        row += [cigar, rng.choice(contigs), 5, 0, "ACGT", "*", f"RG:Z:{group}", "PG:Z:md"]
        lines.append("\t".join(map(str, row)))
    return write_lines(path, header + lines)


def ours(*arguments):
    result = CliRunner().invoke(main, [*map(str, arguments), "--quiet"])
    assert result.exit_code == 0, result.output


def samtools(name, output, *arguments):
    getattr(pysam, name)("--no-PG", "-o", str(output), *map(str, arguments), catch_stdout=False)
    return output


def places(path):
    return [line.split("\t")[2:4] for line in record_lines(path)]


def _flags(rng):
    bits = 1 << rng.randrange(12)
    return rng.choice([str(bits), hex(bits), f"0{bits:o}", "UNMAP,dup", "READ1"])


def _region(rng, *awkward):
    """samtools misreads awkward names when it has several regions."""
    name, first = rng.choice(["chrM", "chr1", "2", "chr10", *awkward]), rng.randint(1, 45)
    name = f"{{{name}}}" if ":" in name else name
    return rng.choice(
        [
            name,
            f"{name}:{first}",
            f"{name}:{first}-{first + rng.randrange(9)}",
        ]
    )


@given(seed=SEEDS)
def test_sort_and_view(scratch, seed):
    rng = random.Random(seed)
    sam, bam = _sam(rng, scratch / "a.sam", rng.sample(list(CONTIGS), 5)), scratch / "a.bam"
    ours("sort", sam, "-o", bam, "--write-index")
    theirs = samtools("sort", scratch / "theirs.bam", sam)
    assert places(bam) == places(theirs)
    assert sorted(record_lines(bam)) == sorted(record_lines(theirs))

    ours("sort", "-N", sam, "-o", scratch / "named.bam")
    assert record_lines(scratch / "named.bam") == record_lines(samtools("sort", theirs, "-N", sam))

    options = [
        word for _ in range(rng.randrange(3)) for word in (rng.choice(["-f", "-F"]), _flags(rng))
    ]
    options += rng.choice([[], ["-q", rng.randint(0, 60)]])
    regions = rng.choice(
        [[], ["*"], ["."], [_region(rng, "1", "HLA:1:2")], [_region(rng), _region(rng)]]
    )
    ours("view", "-b", *options, "-o", scratch / "ours.bam", bam, *regions)
    samtools("view", theirs, "-b", *["-M"] * (len(regions) > 1), *options, bam, *regions)
    assert record_lines(scratch / "ours.bam") == record_lines(theirs), (options, regions)


def _with_origins(path):
    """Each record, with its group's sample and its program's chain in place of their IDs."""
    groups, programs = (
        {each["ID"]: each for each in header_lines(path, kind)} for kind in ("@RG", "@PG")
    )
    found = []
    for *row, group, program in (line.split("\t") for line in record_lines(path)):
        fields = {field[:2]: field[5:] for field in (group, program)}
        own, chain = groups[fields["RG"]], programs[programs[fields["PG"]]["PP"]]
        found.append((row, own["SM"], programs[own["PG"]]["CL"], chain["CL"]))
    return sorted(found)


@given(seed=SEEDS)
def test_merge(scratch, seed):
    rng = random.Random(seed)
    inputs, listed = [], rng.sample(list(CONTIGS), 5)
    for owner in "abc"[: rng.randint(1, 3)]:
        sam = _sam(
            rng, scratch / f"{owner}.sam", listed[: rng.randint(1, 5)] if inputs else listed[:2]
        )
        inputs.append(samtools("sort", scratch / f"{owner}.sorted.bam", sam))
    if rng.random() < 0.3:  # one file for each contig
        inputs = [
            samtools(
                "sort", scratch / f"{owner}.sorted.bam", _sam(rng, scratch / f"{owner}.sam", [name])
            )
            for owner, name in zip("abc", listed, strict=False)
        ]
    ours("merge", *inputs, "-o", merged := scratch / "merged.bam")
    theirs = samtools("merge", scratch / "theirs.bam", "-f", *inputs)
    assert header_lines(merged, "@SQ") == header_lines(theirs, "@SQ")
    assert header_lines(merged, "@HD")[0]["pb"] == "5"
    assert places(merged) == places(theirs)
    assert _with_origins(merged) == sorted(each for path in inputs for each in _with_origins(path))
