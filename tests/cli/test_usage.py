"""Commands, options and streams."""

import gzip
import os
import pty

import pytest

import tagfmt
from tests import oracle
from tests.files import FIXTURES, content, record_lines, tag_records, without_header
from tests.tools import run

MESSY, READS, REF = (FIXTURES / name for name in ("messy.tag", "reads.sam", "ref.fa"))


def test_help_lists_the_commands():
    result = run("--help")
    assert result.returncode == 0
    assert {b"convert", b"normalize", b"sort"} <= set(result.stdout.split())


def test_the_commands_chain_through_pipes(ref, tmp_path):
    clean = run("normalise", "-", "-g", REF, stdin=gzip.compress(MESSY.read_bytes()))
    by_read = run("sort", "-", "-n", stdin=clean.stdout)
    bam = run("convert", "-", "-g", REF, "-O", "bam", "--sort", "position", stdin=by_read.stdout)
    back = run("convert", "-", "-g", REF, "-o", tmp_path / "back.tag", "-@", 2, stdin=bam.stdout)
    assert [each.returncode for each in (clean, by_read, bam, back)] == [0] * 4
    lines = without_header(by_read.stdout.decode().splitlines())
    expected = oracle.normalized(tag_records(MESSY), ref.graph)
    assert lines == sorted(map(str, expected), key=oracle.read_key)
    assert gzip.decompress(bam.stdout).startswith(b"BAM\x01")
    assert oracle.tag_maps(tag_records(tmp_path / "back.tag")) == oracle.tag_maps(expected)


@pytest.mark.parametrize(
    ("source", "name", "chosen", "start", "compressed"),
    [
        (MESSY, "out", None, b"@HD\tVN:1.", False),
        (READS, "out", None, b"@HD\tVN:tag-1", False),
        (MESSY, "out.tag", None, b"@HD\tVN:tag-1", False),
        (MESSY, "out.sam.gz", None, b"@HD\tVN:1.", True),
        (MESSY, "out.bam", None, b"BAM\x01", True),
        (MESSY, "out.tag", "bam", b"BAM\x01", True),
    ],
)
def test_the_format_is_the_option_else_the_extension_else_the_counterpart(
    tmp_path, source, name, chosen, start, compressed
):
    tagfmt.convert(source, tmp_path / name, format=chosen, graph=REF)
    assert content(tmp_path / name).startswith(start)
    assert (tmp_path / name).read_bytes().startswith(b"\x1f\x8b") == compressed


@pytest.mark.parametrize(
    "arguments",
    [
        ["frobnicate"],
        ["convert"],
        ["convert", READS, "-O", "xml"],
        ["convert", READS, "-o", "-", "-l", "99"],
        ["sort", MESSY, "--by", "colour"],
        ["sort", MESSY, "-m", "plenty"],
    ],
    ids=["command", "no input", "format", "level", "order", "memory"],
)
def test_bad_usage_exits_with_2(arguments):
    result = run(*arguments)
    assert (result.returncode, result.stdout) == (2, b"")
    assert result.stderr


@pytest.mark.parametrize("options", [{"by": "colour"}, {"memory": "plenty"}, {"format": "xml"}])
def test_bad_usage_from_python_is_a_usage_error(tmp_path, options):
    with pytest.raises(tagfmt.UsageError):
        tagfmt.sort(MESSY, tmp_path / "out", **options)


def test_the_summary_goes_to_stderr_unless_quiet():
    loud, quiet = run("convert", READS), run("convert", READS, "--quiet")
    assert 1 <= len(loud.stderr.splitlines()) <= 4
    assert "\r" not in loud.stderr
    assert (quiet.returncode, quiet.stderr) == (0, "")
    assert len(without_header(quiet.stdout.decode().splitlines())) == 10


def test_binary_output_is_kept_off_a_terminal():
    controller, terminal = pty.openpty()
    try:
        result = run("convert", READS, "-O", "bam", stdout=terminal)
    finally:
        os.close(terminal)
        os.close(controller)
    assert result.returncode == 2
    assert "terminal" in result.stderr


def test_a_named_pipe_works_as_output(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    with open(os.open(fifo, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        assert run("sort", MESSY, "-o", fifo).returncode == 0
        lines = without_header(reader.read().splitlines())
    assert lines == sorted(record_lines(MESSY), key=oracle.position_key)
    assert fifo.is_fifo()


@pytest.mark.parametrize(("region", "warnings"), [("ctg3:1-100", 1), ("ctg3:4990-5001", 0)])
@pytest.mark.parametrize("command", ["view", "depth", "stats", "draw"])
@pytest.mark.parametrize("reads", ["truth.tag.gz", "bwa.bam"])
def test_a_region_that_the_graph_lacks_gets_one_warning(reads, command, region, warnings):
    output = ["-o", "-"] if command == "draw" else []
    graph = FIXTURES / "graph.gfa"
    result = run(command, FIXTURES / "bake-off" / reads, region, "-g", graph, *output)
    assert result.returncode == 0
    assert result.stderr.count("it has GAMMA#1#ctg3:5001-6505") == warnings


def test_part_of_a_node_that_is_named_like_a_chromosome_gets_a_warning():
    arguments = ("view", "-c", FIXTURES / "giraffe/reads.gam", "-g", FIXTURES / "graph.gfa")
    assert "2 is taken as a sequence ID, which is not chr2" in run(*arguments, "2:100-400").stderr
    assert run(*arguments, "2").stderr == run(*arguments, "id=2:1-1").stderr == ""


def test_skipping_most_records_points_at_the_graph(tmp_path):
    reads = FIXTURES / "giraffe/reads.gam"
    result = run("convert", reads, "-g", REF, "--skip-invalid", "-o", tmp_path / "out.tag")
    assert "check that -g is the reads' own graph" in result.stderr
    assert "--unpaired" not in result.stderr


def test_an_index_of_unsorted_output_names_the_option_that_sorts(tmp_path):
    result = run("convert", MESSY, "-g", REF, "--write-index", "-o", tmp_path / "out.bam")
    assert result.returncode == 1
    assert "convert --sort position" in result.stderr
