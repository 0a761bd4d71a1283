"""An aligner's hours are not thrown away: faults show before its first read, or are told whole."""

import os
import subprocess
import tempfile

import pytest
from tagfmt_cli import main

import tagfmt
from tests.files import FIXTURES, header_lines, tabs, write_lines
from tests.tools import PATIENCE, command, run

GBZ, GAM = FIXTURES / "giraffe" / "graph.gbz", FIXTURES / "giraffe" / "reads.gam"
FAULTS = {
    "graph": (["-g", "absent.gbz"], "absent.gbz"),
    "contigs": (["--contigs", "GRCh38"], "GRCh38"),
    "dictionary": (["--dict", "other.fai"], "other.fai"),
    "read group": (["--read-group", "ID:1", "--read-group", "ID:1,SM:x"], "the same ID"),
    "output folder": (["-o", "absent/out.bam"], "absent/out.bam"),
    "temporary folder": (["-T", "absent/deeper/"], "absent/deeper"),
    "output is a folder": (["-o", "."], "Is a directory"),
    "reads": (["--reads", "absent.fq"], "absent.fq"),
    "sample in TAG": (["--sample", "s", "-O", "tag"], "--sample"),
    "index": (["--write-index", "-O", "sam"], "index"),
    "duplicates in GAF": (["--mark-duplicates", "-O", "gaf"], "--remove-duplicates"),
}


@pytest.mark.parametrize(("options", "named"), FAULTS.values(), ids=FAULTS)
def test_a_fault_shows_while_the_pipe_is_still_silent(tmp_path, options, named):
    write_lines(tmp_path / "other.fai", [tabs("chr1 7 0 60 61")])
    arguments = command("convert", "-", "-g", GBZ, "-o", "out", "-O", "bam", *options)
    reading, writing = os.pipe()
    with open(reading), open(writing, "w"):
        result = subprocess.run(
            arguments, stdin=reading, capture_output=True, cwd=tmp_path, timeout=PATIENCE / 3
        )
    assert result.returncode in (1, 2)
    assert named in result.stderr.decode()
    assert os.listdir(tmp_path) == ["other.fai"]


def test_an_index_of_a_pipe_implies_the_sorting(tmp_path):
    output = tmp_path / "a.bam"
    result = run("convert", "-", "-g", GBZ, "--write-index", "-o", output, stdin=GAM.read_bytes())
    assert result.returncode == 0, result.stderr
    assert header_lines(output, "@HD")[0]["SO"] == "coordinate"
    again = run("sort", "-", "--write-index", "-o", tmp_path / "b", stdin=output.read_bytes())
    assert again.returncode == 0, again.stderr
    assert sorted(os.listdir(tmp_path)) == ["a.bam", "a.bam.bai", "b", "b.bai"]


def test_a_failure_says_how_far_it_got_and_what_would_go_on():
    lines = [tabs(f"r{serial} * 4 * * * * AC *") for serial in range(1500)] + ["broken\tline\n"]
    result = run("normalize", "-", stdin="\n".join(lines).encode())
    assert result.returncode == 1
    assert "1,501 reads had been read" in result.stderr
    assert "--skip-invalid" in result.stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["depth", "reads.tag", "-g", GBZ, "--collate"],
        ["stats", "reads.tag", "--collate"],
        ["compare", "reads.tag", "reads.tag"],
        ["graph", "convert", GBZ, "-O", "tgg"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_spills_go_beside_the_output(tmp_path, monkeypatch, arguments):
    """In this process, as Python passes over a $TMPDIR that does not work."""
    monkeypatch.chdir(tmp_path)
    tagfmt.convert(GAM, "reads.tag", graph=GBZ, sort="position")
    monkeypatch.setattr(tempfile, "tempdir", "absent")
    main([*map(str, arguments), "-m", "32K", "-o", "out"], standalone_mode=False)
    assert os.path.getsize("out") > 0
