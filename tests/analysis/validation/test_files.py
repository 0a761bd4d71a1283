"""Whole files: what the other commands write, any order and size, and the command line."""

import json
import os
import random
import time

import pytest

import tagfmt
from tagfmt.pipeline.fragments import grouping
from tests.files import FIXTURES, tabs, write_lines
from tests.tools import run

BROKEN, READS, REF = (FIXTURES / name for name in ("broken.tag", "reads.sam", "ref.fa"))


@pytest.mark.parametrize("order", [None, "position", "read"])
@pytest.mark.parametrize("name", ["messy.tag", "reads.sam"])
def test_what_convert_writes_is_valid(tmp_path, name, order):
    output = tmp_path / "out.tag.gz"
    summary = tagfmt.convert(FIXTURES / name, output, graph=REF, sort=order, keep_tags=True)
    validation = tagfmt.validate(output, graph=REF)
    assert validation.is_valid and validation.records == summary.records


@pytest.mark.parametrize("order", [None, "position", "read"])
def test_real_reads_have_only_the_warnings_of_a_slice(na12878, tmp_path, order):
    graph, output = na12878 / "ref.fa", tmp_path / "out.tag"
    summary = tagfmt.convert(na12878 / "reads.bam", output, graph=graph, sort=order)
    validation = tagfmt.validate(output, graph=graph)
    assert validation.is_valid and validation.records == summary.records
    assert validation.counts == {"missing-mate": 61, "missing-primary": 6}


@pytest.mark.parametrize("options", [{}, {"memory": "16K", "threads": 2}, {"collate": True}])
@pytest.mark.parametrize("examples", [0, 1, 7])
def test_the_examples_are_the_first_by_line(many_records, tmp_path, examples, options):
    records = random.Random(3).sample(many_records, len(many_records))
    lines = [f"{record}\tjunk" for record in records]
    source = write_lines(tmp_path / "in.tag", ["# a comment", lines[0], "", *lines[1:]])
    validation = tagfmt.validate(source, examples=examples, **options)
    assert validation.counts == {"field-syntax": len(records)}
    assert [each.line for each in validation.findings] == [2, 4, 5, 6, 7, 8, 9][:examples]
    assert [each.read for each in validation.findings] == [r.name for r in records[:examples]]


def test_the_later_of_two_primaries_is_blamed_after_regrouping(tmp_path):
    lines = [tabs(f"r{number % 500} * 0 1:0:2:- 9 2= * AC *") for number in range(1000)]
    source = write_lines(tmp_path / "in.tag", lines)
    validation = tagfmt.validate(source, examples=1000, memory="16K")
    assert [each.line for each in validation.findings] == list(range(501, 1001))


def test_starting_again_counts_nothing_twice(tag, monkeypatch):
    monkeypatch.setattr(grouping, "LOOK_AHEAD_BYTES", 1000)
    between = ";".join(f"r{number:03} * 4 * * * * a *" for number in range(500))
    source = tag(f"@HD VN:tag-1 SO:read; z 0 77 * * * * A *; {between}; z 1 141 * * * * A *")
    validation = tagfmt.validate(source, memory="16K")
    assert (validation.records, validation.counts) == (502, {"seq-case": 500, "sort-order": 1})


def test_order_is_compared_across_chunks_with_nothing_to_rank(tag):
    comments = ";".join(["# nothing here"] * 200)
    source = tag(f"@HD VN:tag-1 SO:read; b * 4 * * * * A *; {comments}; a * 4 * * * * A *")
    (finding,) = tagfmt.validate(source, memory="16K", collate=True).findings
    assert (finding.rule, finding.line) == ("sort-order", 203)


@pytest.mark.parametrize("pattern", ["r * 0 1:0:1:+ 9 1M * a *", "r {} 1 * * * 1:1 A *"])
def test_a_huge_fragment_of_bad_lines_is_quick(tmp_path, pattern):
    count, line = 200_000, tabs(pattern)
    source = write_lines(tmp_path / "in.tag", (line.format(count - n) for n in range(count)))
    started = time.process_time()
    assert max(tagfmt.validate(source).counts.values()) == count
    assert time.process_time() - started < 5


def test_a_wrong_graph_is_refused(tiny, tmp_path):
    tagfmt.convert(READS, tmp_path / "out.tag", graph=REF)
    with pytest.raises(tagfmt.DataError, match="digest"):
        tagfmt.validate(tmp_path / "out.tag", graph=tiny)


def test_bad_arguments_are_refused():
    with pytest.raises(tagfmt.UsageError):
        tagfmt.validate(BROKEN, examples=-1)
    with pytest.raises(TypeError, match="skip_invalid"):
        tagfmt.validate(BROKEN, skip_invalid=True)


def test_the_command_prints_the_report_and_fails():
    expected = tagfmt.validate(BROKEN, graph=REF, examples=1)
    text = run("validate", BROKEN, "-g", REF, "--examples", 1)
    data = run("validate", BROKEN, "-g", REF, "--examples", 1, "--json")
    assert (text.returncode, data.returncode, text.stderr) == (1, 1, "")
    assert text.stdout.decode() == f"{expected}\n"
    assert text.stdout.endswith(b"invalid: 6 records, 7 errors, 0 warnings\n")
    assert json.loads(data.stdout) == expected.to_dict()


def test_warnings_alone_succeed(tag):
    result = run("validate", tag("p 0 77 * * * * A *"))
    assert result.returncode == 0
    assert result.stdout.endswith(b"\nvalid: 1 record, 0 errors, 1 warning\n")


@pytest.mark.parametrize("options", [[], ["--collate"]])
def test_order_is_checked_in_a_pipe(many_tag, options):
    lines = run("sort", many_tag).stdout.splitlines(keepends=True)
    lines.insert(2000, lines.pop(10))
    result = run("validate", "-", "--json", "-m", "64K", *options, stdin=b"".join(lines))
    findings = json.loads(result.stdout)["findings"]
    assert [(each["rule"], each["line"]) for each in findings] == [("sort-order", 2001)]


def test_unprintable_input_is_escaped():
    result = run("validate", "-", stdin=b"\x1b[2J{0}\xff\t*\t4\t*\t*\t*\t*\tA\t*\n")
    assert rb"read \x1b[2J{0}\xff: error: name-syntax" in result.stdout
    assert b"\x1b" not in result.stdout


@pytest.mark.parametrize(("text", "status"), [("r * 4 * * * * A *", 0), ("r * 4 * * * * a *", 1)])
def test_a_closed_pipe_ends_quietly_and_keeps_the_verdict(tag, text, status):
    reader, writer = os.pipe()
    os.close(reader)
    result = run("validate", tag(text), stdout=writer)
    os.close(writer)
    assert (result.returncode, result.stderr) == (status, "")
