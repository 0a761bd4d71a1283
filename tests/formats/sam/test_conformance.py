"""The hts-specs validation files, with samtools as the judge of what they hold."""

import re

import pysam
import pytest

import tagfmt
from tests.files import content, names_in


def sam_files(real_data, folder):
    paths = sorted((real_data / "hts-specs" / folder).glob("*.sam"))
    assert len(paths) > 50
    return paths


def samtools_converts(source, output):
    try:
        pysam.samtools.view("--no-PG", "-h", "-o", str(output), str(source), catch_stdout=False)
    except pysam.SamtoolsError:
        return False
    return True


def text_lines(sam):
    """Split at newlines alone, since a field may hold what Unicode counts as a line break."""
    return content(sam).decode(errors="surrogateescape").split("\n")


def as_samtools_prints(bam):
    sam = bam.with_suffix(".printed.sam")
    assert samtools_converts(bam, sam), f"samtools cannot read {bam.name}"
    return text_lines(sam)


def records(lines):
    return [line for line in lines if line and not line.startswith("@")]


def header(lines):
    """Trailing white space is dropped from text input, so it is not compared."""
    return [line.rstrip() for line in lines if line.startswith("@")]


@pytest.fixture(scope="module")
def passed(real_data, tmp_path_factory):
    """Each valid file that samtools takes, with the BAM that it makes and that BAM's lines."""
    directory = tmp_path_factory.mktemp("passed")
    cases = []
    for sam in sam_files(real_data, "passed"):
        bam = directory / f"{sam.stem}.bam"
        if samtools_converts(sam, bam):
            cases.append((sam, bam, as_samtools_prints(bam)))
    assert len(cases) > 50
    return cases


def disagreements(passed, lines_of):
    """Return, by file, the first way in which our lines differ from those of samtools."""
    found = {}
    for sam, bam, expected in passed:
        try:
            lines = lines_of(sam, bam)
        except tagfmt.DataError as error:
            found[sam.name] = str(error)
            continue
        for part in (records, header):
            pairs = zip([*part(lines), ""], [*part(expected), ""], strict=False)
            for ours, theirs in pairs:
                if ours != theirs:
                    found.setdefault(sam.name, (ours[:300], theirs[:300]))
    return found


def test_valid_sam_becomes_the_bam_that_samtools_makes(passed, tmp_path):
    def lines_of(sam, _):
        tagfmt.convert(sam, tmp_path / "ours.bam", no_pg=True, threads=1)
        return as_samtools_prints(tmp_path / "ours.bam")

    assert disagreements(passed, lines_of) == {}


def test_valid_bam_becomes_the_sam_that_samtools_prints(passed, tmp_path):
    def lines_of(_, bam):
        tagfmt.convert(bam, tmp_path / "ours.sam", no_pg=True, threads=1)
        return text_lines(tmp_path / "ours.sam")

    assert disagreements(passed, lines_of) == {}


def test_invalid_sam_is_refused_with_a_reason_wherever_samtools_refuses_it(real_data, tmp_path):
    (outputs := tmp_path / "outputs").mkdir()
    let_through, refusals = [], 0
    for sam in sam_files(real_data, "failed"):
        try:
            tagfmt.convert(sam, outputs / "ours.bam", threads=1)
        except tagfmt.DataError as error:
            refusals += 1
            assert sam.name in str(error)
            assert re.search(r"\w+ \w+", error.problem), sam.name
            assert names_in(outputs) == [], sam.name
        else:
            (outputs / "ours.bam").unlink()
            if not samtools_converts(sam, tmp_path / "theirs.bam"):
                let_through.append(sam.name)
    assert let_through == []
    assert refusals > 0


def test_invalid_sam_crashes_no_other_command(real_data, tmp_path):
    jobs = [
        lambda sam: tagfmt.convert(sam, tmp_path / "out.tag", threads=1),
        lambda sam: tagfmt.sort(sam, tmp_path / "out.bam", threads=1),
        lambda sam: tagfmt.view(sam, tmp_path / "out.sam", min_mapq=1, threads=1),
    ]
    for sam in sam_files(real_data, "failed"):
        for job in jobs:
            try:
                job(sam)
            except tagfmt.TagfmtError as error:
                assert str(error), sam.name
