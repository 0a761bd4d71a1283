"""The specification's own example, and our fixture that is broken in the same ways."""

import random
import re
from dataclasses import dataclass
from pathlib import Path

import pytest

import tagfmt
from tests import generate, oracle
from tests.files import FIXTURES, Reference, record_lines, sam_records, tag_records
from tests.tools import run

UNREPAIRABLE = (1, 5)


@dataclass
class Example:
    path: Path
    reference: Reference
    name: str
    path_length: int
    cigar_length: int


@pytest.fixture(params=["specification", "fixture"])
def example(request, ref, tmp_path):
    """A broken file, with the read and the two lengths that disagree on its fourth line."""
    if request.param == "fixture":
        return Example(FIXTURES / "broken.tag", ref, "duo", 12, 10)
    rng = random.Random(11)
    sequences = {f"s{number}": generate.bases(rng, 120) for number in range(1, 12)}
    reference = Reference.write(tmp_path / "example.fa", sequences)
    return Example(request.getfixturevalue("spec_example"), reference, "frag1", 10, 8)


@pytest.mark.parametrize("by", ["position", "read"])
def test_sort_sorts_it(example, tmp_path, by):
    tagfmt.sort(example.path, tmp_path / "out.tag", by=by)
    key = oracle.position_key if by == "position" else oracle.read_key
    assert record_lines(tmp_path / "out.tag") == sorted(record_lines(example.path), key=key)


@pytest.mark.parametrize("job", ["normalize", "convert"])
def test_rewriting_stops_and_explains_the_arithmetic(example, tmp_path, job):
    result = run(job, example.path, "-g", example.reference.path, "-o", tmp_path / "out")
    assert result.returncode == 1
    assert not (tmp_path / "out").exists()
    assert re.search(rf"{example.path.name}\W+(line )?4\b", result.stderr)
    message = result.stderr.replace(str(example.path), "")
    assert example.name in message and "--skip-invalid" in message
    assert {str(example.path_length), str(example.cigar_length)} <= set(re.findall(r"\d+", message))


def test_skipping_keeps_the_bad_lines_as_they_came(example, tmp_path):
    output, rejects = tmp_path / "out.tag", tmp_path / "rejects.tag"
    result = run("normalize", example.path, "--skip-invalid", "--rejects", rejects, "-o", output)
    assert result.returncode == 0, result.stderr
    assert re.search(r"\b2\b", result.stderr)
    lines, records = record_lines(example.path), tag_records(example.path)
    assert record_lines(rejects) == [lines[index] for index in UNREPAIRABLE]
    sound = [record for index, record in enumerate(records) if index not in UNREPAIRABLE]
    assert tag_records(output) == oracle.normalized(sound)


def test_convert_can_skip_them_too(example, tmp_path):
    output = tmp_path / "out.bam"
    summary = tagfmt.convert(example.path, output, graph=example.reference.path, skip_invalid=True)
    assert summary.counts["skipped"] == 2
    assert sum(record.is_primary for record in sam_records(output)) == 4
