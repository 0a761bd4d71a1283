"""Comparisons that several test modules make, with failures short enough to read."""

import shutil

import pysam

from tests import oracle
from tests.files import sam_records, without_header
from tests.tools import outside


def assert_same_lines(found, expected):
    for index, (left, right) in enumerate(zip(found, expected, strict=False)):
        assert str(left) == str(right), f"record {index}"
    assert len(found) == len(expected)


def assert_same_records(found, expected):
    """Compare two files' records, in any order."""
    assert_same_lines(sorted(map(str, found)), sorted(map(str, expected)))


def assert_same_maps(found, expected, ignoring=frozenset()):
    """Compare base maps, apart from the `(read, read base)` pairs in `ignoring`."""
    assert found.keys() == expected.keys()
    for key, pairs in expected.items():
        if found[key] != pairs:
            differing = sorted(set(found[key]) ^ set(pairs))
            unexplained = [pair for pair in differing if (key[0], pair[0]) not in ignoring]
            assert differing, f"{key} places a base twice"
            assert unexplained[:6] == [], key


def assert_calmd_changes_nothing(bam, reference):
    fasta = shutil.copy(reference.path, bam.with_suffix(".fa"))  # samtools indexes it in place
    result = outside("samtools", "calmd", bam, fasta)
    lines = without_header(result.stdout.splitlines())
    for line, record in zip(lines, sam_records(bam), strict=True):
        assert oracle.SamRecord.parse(line) == record


def assert_picard_accepts(bam, reference):
    fasta = str(shutil.copy(reference.path, bam.with_suffix(".fa")))
    pysam.faidx(fasta)
    bam.with_suffix(".dict").write_text(pysam.samtools.dict(fasta))
    options = [f"I={bam}", f"R={fasta}", "IGNORE_WARNINGS=true", "MAX_OUTPUT=10"]
    result = outside("PicardCommandLine", "ValidateSamFile", *options, check=False)
    assert "No errors found" in result.stdout, result.stdout + result.stderr
