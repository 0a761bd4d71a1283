"""Merging sorted files: the order of the records, the header, and what is refused."""

from functools import partial

import pysam
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tagfmt
from tests import oracle
from tests.checks import assert_same_lines, assert_same_records
from tests.commands.test_sort import CONTIGS, KEYS, awkward_sam_line, awkward_tag_line, orders, rngs
from tests.files import (
    FIXTURES,
    all_lines,
    header_lines,
    record_lines,
    sam_records,
    tabs,
    without_header,
    write_bam,
    write_lines,
)
from tests.tools import run

SAM_HEADER = [f"@SQ\tSN:{name}\tLN:100000" for name in CONTIGS]
sam_position_key = partial(oracle.sam_position_key, contig_names=CONTIGS)


def tag_line(name, offset, *fields):
    return " ".join([f"{name} * 0 1:{offset}:1:- 9 1= * A *", *fields])


def sam_line(name, position, *fields):
    return " ".join([f"{name} 0 z {position} 9 1M * 0 0 A *", *fields])


def write_inputs(directory, format, *files):
    """Write each list of space-separated lines as a file of the format given."""
    paths = []
    for serial, lines in enumerate(files):
        path = write_lines(directory / f"in{serial}.{format}", map(tabs, lines))
        if format == "bam":
            path = write_bam(path, path.rename(path.with_suffix(".sam")))
        paths.append(path)
    return paths


def merged(inputs, **options):
    output = inputs[0].with_name(f"out{inputs[0].suffix}")
    tagfmt.merge(inputs, output, **options)
    return output


def assert_refused(inputs, match=None, **options):
    output = inputs[0].with_name("earlier")
    output.write_text("earlier")
    with pytest.raises(tagfmt.TagfmtError, match=match):
        tagfmt.merge(inputs, output, **options)
    assert output.read_text() == "earlier"


@settings(max_examples=30)
@given(rng=rngs, by=orders, threads=st.integers(1, 4))
def test_merging_tag_is_a_stable_sort_of_the_concatenation(scratch, rng, by, threads):
    inputs, lines = [], []
    for serial in range(rng.randint(1, 5)):
        part = [awkward_tag_line(rng) for _ in range(rng.choice([0, 1, 10, 80]))]
        part.sort(key=KEYS[by])
        inputs.append(write_lines(scratch / f"{serial}.tag", [f"@HD\tVN:tag-1\tSO:{by}", *part]))
        lines += part
    summary = tagfmt.merge(inputs, scratch / "out.tag", threads=threads)
    assert_same_lines(record_lines(scratch / "out.tag"), sorted(lines, key=KEYS[by]))
    assert summary.records == len(lines)
    assert header_lines(scratch / "out.tag", "@HD")[0]["SO"] == by


@settings(max_examples=25)
@given(rng=rngs, by=orders, formats=st.sampled_from([["sam"], ["bam"], ["sam", "bam"]]))
def test_merging_sam_or_bam_is_sorting_the_concatenation(scratch, rng, by, formats):
    def sort(lines, path):
        tagfmt.sort(write_lines(scratch / "unsorted.sam", SAM_HEADER + lines), path, by=by)
        return record_lines(path)

    inputs, lines = [], []
    for serial in range(rng.randint(2, 3)):
        part = [awkward_sam_line(rng) for _ in range(rng.choice([0, 1, 40]))]
        inputs.append(scratch / f"{serial}.{rng.choice(formats)}")
        lines += sort(part, inputs[-1])
    output = scratch / f"out.{rng.choice(formats)}"
    tagfmt.merge(inputs, output)
    found, expected = record_lines(output), sort(lines, scratch / f"all{output.suffix}")
    key = sam_position_key if by == "position" else oracle.sam_read_key
    assert list(map(key, found)) == list(map(key, expected))
    assert_same_records(found, expected)
    if formats == ["sam"]:  # ties within a read go by bytes, which differ between SAM and BAM
        assert_same_lines(found, expected)


def test_ties_keep_the_order_of_the_inputs_across_many_batches(tmp_path):
    padding = f"zz:Z:{'x' * 1000}"
    files = [
        [tag_line(f"{name}{serial}", serial // run_length, padding) for serial in range(3000)]
        for name, run_length in [("c", 1400), ("a", 1), ("b", 3000)]
    ]
    output = merged(write_inputs(tmp_path, "tag", *files), memory="1M", threads=3)
    lines = [tabs(line) for part in files for line in part]
    assert_same_lines(record_lines(output), sorted(lines, key=oracle.position_key))


@settings(max_examples=10)
@given(rng=rngs)
def test_bams_sorted_by_samtools_merge(scratch, rng):
    inputs, lines = [scratch / "a.bam", scratch / "b.bam"], []
    for path in inputs:
        part = [awkward_sam_line(rng) for _ in range(100)]
        sam = write_lines(scratch / "part.sam", SAM_HEADER + part)
        pysam.samtools.sort("-o", str(path), str(sam), catch_stdout=False)
        lines += record_lines(path)
    found = record_lines(merged(inputs))
    placed = [line for line in lines if line.split("\t")[2] != "*"]
    assert_same_lines(found[: len(placed)], sorted(placed, key=sam_position_key))
    assert_same_records(found, lines)


def test_unplaced_reads_may_come_in_any_order_as_samtools_leaves_them(tmp_path):
    lines = [f"r{serial * 7919 % 3001} 4 * 0 0 * * 0 0 {'A' * 900} *" for serial in range(3000)]
    inputs = write_inputs(tmp_path, "bam", SAM_HEADER + lines[:2000], SAM_HEADER + lines[2000:])
    assert_same_records(record_lines(merged(inputs, memory="64K")), list(map(tabs, lines)))


def test_real_reads_dealt_out_are_merged_back(na12878, tmp_path):
    lines = all_lines(na12878 / "reads.bam")
    header, records = [line for line in lines if line.startswith("@")], without_header(lines)
    parts = [write_lines(tmp_path / f"{n}.sam", header + records[n::3]) for n in range(3)]
    output = merged([write_bam(part.with_suffix(".bam"), part) for part in parts], no_pg=True)
    assert_same_records(record_lines(output), records)
    positions = [record.pos for record in sam_records(output)]
    assert positions == sorted(positions)
    for kind in ("@SQ", "@RG", "@PG"):
        assert header_lines(output, kind) == header_lines(parts[0], kind)


def test_without_headers_the_order_is_position_unless_told(tmp_path):
    inputs = write_inputs(tmp_path, "tag", [tag_line("a", 9)], [tag_line("b", 1)])
    assert [line[0] for line in record_lines(merged(inputs))] == ["b", "a"]
    assert [line[0] for line in record_lines(merged(inputs, by="read"))] == ["a", "b"]


@pytest.mark.parametrize("format", ["tag", "sam", "bam"])
@pytest.mark.parametrize("by", ["position", "read"])
@pytest.mark.parametrize("count", [1, 2000], ids=["at once", "late"])
def test_unsorted_input_is_refused_whatever_its_header_says(tmp_path, format, by, count):
    line, header = tag_line, [f"@HD VN:tag-1 SO:{by}"]
    if format != "tag":
        order = {"position": "coordinate", "read": "queryname"}[by]
        line, header = sam_line, [f"@HD VN:1.6 SO:{order}", *SAM_HEADER]
    sound = [line(f"r{serial:05}", serial + 5, f"zz:Z:{'x' * 600}") for serial in range(count)]
    inputs = write_inputs(tmp_path, format, header + sound[:1], [*header, *sound, line("a", 1)])
    assert_refused(inputs, rf"in1\.{format}.*(sort|order)")


def test_inputs_in_different_orders_are_refused(tmp_path):
    lines = [tag_line("a", 9), tag_line("b", 1)]
    files = ["@HD VN:tag-1 SO:read", *lines], ["@HD VN:tag-1 SO:position", *lines[::-1]]
    assert_refused(write_inputs(tmp_path, "tag", *files), "sort|order")


def test_inputs_on_different_graphs_are_refused(tmp_path):
    files = [
        [f"@HD VN:tag-1 SO:position GD:{digest * 16}", tag_line("r", 1)] for digest in ("1", "2")
    ]
    assert_refused(write_inputs(tmp_path, "tag", *files), "graph")
    assert_refused(write_inputs(tmp_path, "tag", [tag_line("r", 1)], *files), "graph")


def test_the_graph_of_any_input_is_kept(tmp_path, ref):
    labelled = tmp_path / "labelled.tag"
    tagfmt.convert(FIXTURES / "reads.sam", labelled, graph=ref.path, sort="position")
    output = merged([*write_inputs(tmp_path, "tag", [tag_line("r", 1)]), labelled])
    for kind in ("@HD", "@SQ"):
        assert header_lines(output, kind) == header_lines(labelled, kind)


@pytest.mark.parametrize("other", ["SN:a LN:8 ID:1", "SN:a LN:9 ID:2", "SN:b LN:8 ID:1"])
def test_tag_inputs_whose_contigs_contradict_are_refused(tmp_path, other):
    files = [[f"@SQ {contig}", tag_line("r", 1)] for contig in ("SN:a LN:9 ID:1", other)]
    assert_refused(write_inputs(tmp_path, "tag", *files))


@pytest.mark.parametrize("format", ["sam", "bam"])
@pytest.mark.parametrize(
    "other",
    [SAM_HEADER[::-1], [*SAM_HEADER[:2], "@SQ SN:chr2 LN:5"]],
    ids=["order", "length"],
)
def test_linear_inputs_with_different_contigs_are_refused(tmp_path, format, other):
    files = [[*header, sam_line("r", 1)] for header in (SAM_HEADER, other)]
    assert_refused(write_inputs(tmp_path, format, *files))


def test_tag_is_not_merged_with_sam(tmp_path):
    tag = write_inputs(tmp_path, "tag", [tag_line("r", 1)])
    sam = write_inputs(tmp_path, "sam", [*SAM_HEADER, sam_line("r", 1)])
    assert_refused(tag + sam)
    assert_refused(sam + tag)


@pytest.fixture(params=["tag", "sam", "bam"])
def merged_groups(request, tmp_path):
    """Merge files of one record each, given their header lines and that record's fields."""
    line, start = (tag_line, []) if request.param == "tag" else (sam_line, SAM_HEADER)

    def merge(*files, **options):
        texts = [
            [*start, *header, line(f"r{serial}", serial + 1, fields)]
            for serial, (header, fields) in enumerate(files)
        ]
        return merged(write_inputs(tmp_path, request.param, *texts), **options)

    return merge


def test_identical_header_lines_appear_once(merged_groups):
    shared = ["@RG ID:a SM:x", "@PG ID:p PN:aligner", "@CO shared"]
    extra = ["@RG ID:b SM:x", "@CO extra"]
    output = merged_groups((shared, "RG:Z:a"), (shared + extra, "RG:Z:a"), no_pg=True)
    found = [line for line in all_lines(output) if line[:3] in ("@RG", "@PG", "@CO")]
    assert sorted(found) == sorted(map(tabs, shared + extra))
    assert all(line.endswith("RG:Z:a") for line in record_lines(output))


def test_a_clashing_read_group_is_renamed_and_its_records_follow(merged_groups):
    samples = ["x", "y", "z", "x"]
    fields = "xa:Z:RG:Z:a RG:Z:a xb:i:7"
    output = merged_groups(*(([f"@RG ID:a SM:{sample}"], fields) for sample in samples))
    groups = {group["ID"]: group["SM"] for group in header_lines(output, "@RG")}
    assert len(header_lines(output, "@RG")) == len(groups) == 3
    assert groups["a"] == "x"
    for line, sample in zip(record_lines(output), samples, strict=True):
        tags = {field[:2]: field[5:] for field in line.split("\t")[-3:]}
        assert (tags["xa"], groups[tags["RG"]], tags["xb"]) == ("RG:Z:a", sample, "7")


def test_a_new_name_does_not_take_that_of_another_read_group(merged_groups):
    files = [([f"@RG ID:a SM:{sample}"], "RG:Z:a") for sample in "xy"]
    taken = header_lines(merged_groups(*files), "@RG")[1]["ID"]
    files[1][0].append(f"@RG ID:{taken} SM:z")
    output = merged_groups(*files, ([f"@RG ID:{taken} SM:w"], f"RG:Z:{taken}"))
    groups = {group["ID"]: group["SM"] for group in header_lines(output, "@RG")}
    assert sorted(groups.values()) == ["w", "x", "y", "z"]
    assert [groups[line.split("RG:Z:")[1]] for line in record_lines(output)] == ["x", "y", "w"]


def test_a_clashing_program_is_renamed_and_its_chain_follows(merged_groups):
    files = [
        ([f"@PG ID:map VN:{version}", f"@PG ID:mark PP:map VN:{version}"], "") for version in "12"
    ]
    lines = header_lines(merged_groups(*files), "@PG")
    programs = {program["ID"]: program for program in lines}
    assert len(programs) == len(lines) >= 5
    marks = [program for program in lines if program["ID"].startswith("mark")]
    assert [programs[mark["PP"]]["VN"] for mark in marks] == ["1", "2"]


def test_the_command_line_merges_a_pipe_with_a_file(tmp_path):
    (path,) = write_inputs(tmp_path, "tag", [tag_line("b", 1)])
    result = run("merge", "-n", path, "-", stdin=f"{tabs(tag_line('a', 9))}\n".encode())
    assert result.returncode == 0, result.stderr
    assert [line[0] for line in without_header(result.stdout.decode().splitlines())] == ["a", "b"]
