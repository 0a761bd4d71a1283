"""Shards are consecutive stretches of whole fragments, and all of them appear or none."""

import random
import resource

import pytest

import tagfmt
from tagfmt.pipeline.fragments import grouping
from tests.files import (
    FIXTURES,
    all_lines,
    header_lines,
    names_in,
    record_lines,
    write_bam,
    write_lines,
)
from tests.tools import run


def fragment_names(path):
    names = (line.split("\t")[0] for line in record_lines(path))
    return {name.removesuffix("/1").removesuffix("/2") for name in names}


def joined(shards):
    return [line for shard in shards for line in record_lines(shard)]


def split_into(directory, source, count, suffix, **options):
    shards = [directory / f"shard{number}.{suffix}" for number in range(count)]
    summary = tagfmt.split(source, shards, **options)
    assert summary.records == len(record_lines(source))
    assert sum(len(fragment_names(shard)) for shard in shards) == len(fragment_names(source))
    return shards


@pytest.fixture(scope="module")
def inputs(many_tag, ref, tmp_path_factory):
    """The same fragments, grouped, in each format."""
    directory = tmp_path_factory.mktemp("formats")
    files = {suffix: directory / f"in.{suffix}" for suffix in ("tag", "tag.gz", "sam", "bam")}
    for path in files.values():
        tagfmt.convert(many_tag, path, graph=ref.path)
    unmapped = "\t8" + "\t*" * 9 + "\t0"
    lines = (f"r{number}/{mate}{unmapped}" for number in range(900) for mate in (1, 2))
    return files | {"gaf": write_lines(directory / "in.gaf", lines)}


@pytest.mark.parametrize("memory", ["1K", "1M", "768M"])
@pytest.mark.parametrize("suffix", ["tag", "tag.gz", "sam", "bam", "gaf"])
def test_grouped_input_is_cut_into_even_stretches(inputs, tmp_path, suffix, memory):
    source = inputs[suffix]
    shards = split_into(tmp_path, source, 7, suffix, memory=memory, no_pg=True)
    assert joined(shards) == record_lines(source)
    header = [line for line in all_lines(source) if line.startswith("@")]
    assert all(all_lines(shard) == header + record_lines(shard) for shard in shards)
    sizes = [len("".join(record_lines(shard))) for shard in shards]
    assert max(sizes) < 1.1 * min(sizes)


@pytest.mark.parametrize("shows_late", [False, True])
@pytest.mark.parametrize("suffix", ["tag", "sam", "gaf"])
def test_scattered_fragments_come_together_by_name(
    inputs, tmp_path, monkeypatch, suffix, shows_late
):
    if shows_late:
        monkeypatch.setattr(grouping, "LOOK_AHEAD_BYTES", 1)
    header = [line for line in all_lines(inputs[suffix]) if line.startswith("@")]
    lines = record_lines(inputs[suffix])
    random.Random(3).shuffle(lines)
    source = write_lines(tmp_path / "shuffled", header + lines)
    shards = split_into(tmp_path, source, 4, suffix, memory="32K")
    assert joined(shards) == sorted(lines, key=lambda line: line.split("\t")[0].split("/")[0])


@pytest.mark.parametrize("order", [None, "position"])
def test_sorted_shards_merge_to_a_single_run(inputs, ref, tmp_path, order):
    source, single, merged = (tmp_path / name for name in ("in.bam", "single.tag", "merged.tag"))
    tagfmt.convert(inputs["bam"], source, sort=order)
    tagfmt.convert(source, single, graph=ref.path, sort="position")
    shards = split_into(tmp_path, source, 5, "bam")
    for shard in shards:
        assert header_lines(shard, "@HD")[0]["SO"] == "unsorted"
        tagfmt.convert(shard, shard.with_suffix(".tag"), graph=ref.path, sort="position")
    tagfmt.merge([shard.with_suffix(".tag") for shard in shards], merged)
    assert record_lines(merged) == record_lines(single)


def test_as_many_shards_as_fragments_get_one_each(tmp_path):
    lines = [f"{name}\t*\t4\t*\t*\t*\t*\tACGT\t*" for name in ("a", "bbb", "c", "dd")]
    shards = split_into(tmp_path, write_lines(tmp_path / "in.tag", lines), 4, "tag")
    assert [all_lines(shard) for shard in shards] == [[line] for line in lines]


def test_records_are_not_repaired_and_comments_stay(tmp_path):
    shards = split_into(tmp_path, FIXTURES / "messy.tag", 3, "tag")
    assert joined(shards) == record_lines(FIXTURES / "messy.tag")
    comments = {line for line in all_lines(FIXTURES / "messy.tag") if line.startswith("#")}
    assert comments <= {line for shard in shards for line in all_lines(shard)}


def test_more_shards_than_fragments_or_open_files_from_a_pipe(tmp_path):
    source = write_bam(tmp_path / "in.bam", FIXTURES / "reads.sam")
    arguments = ("split", "-", "-n", 200, "-o", f"{tmp_path}/out/")
    result = run(*arguments, stdin=source.read_bytes(), limits={resource.RLIMIT_NOFILE: 32})
    assert result.returncode == 0, result.stderr
    shards = sorted((tmp_path / "out").iterdir())
    assert [shard.name for shard in shards] == [f"shard.{n:03}.bam" for n in range(200)]
    assert joined(shards) == record_lines(source)


def test_empty_input_gives_empty_shards(tmp_path):
    shards = split_into(tmp_path, write_lines(tmp_path / "in.tag", []), 2, "tag.gz")
    assert [all_lines(shard) for shard in shards] == [[], []]


@pytest.mark.parametrize(
    ("pattern", "format", "last"),
    [
        ("a{}b", None, "a1b"),
        ("part", None, "part.1.tag"),
        ("part_", "tag.gz", "part_1.tag.gz"),
        ("part.tag.gz", None, "part.1.tag.gz"),
        ("", None, "shard.1.tag"),
    ],
)
def test_patterns(many_tag, tmp_path, pattern, format, last):
    tagfmt.split(many_tag, tmp_path / pattern, shards=2, format=format)
    assert names_in(tmp_path) == [last.replace("1", "0"), last]


def test_a_failure_leaves_no_shard_and_spares_earlier_files(many_tag, tmp_path):
    earlier = write_lines(tmp_path / "a.tag", ["earlier"])
    result = run("split", many_tag, earlier, tmp_path / "b.tag", tmp_path / "absent" / "c.tag")
    assert result.returncode == 1
    assert "c.tag" in result.stderr
    assert names_in(tmp_path) == ["a.tag"]
    assert all_lines(earlier) == ["earlier"]


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("", "either name each shard"),
        ("-n 2", "either name each shard"),
        ("a.tag -n 2 -o b", "either name each shard"),
        ("a.tag a.tag", "its own file"),
        ("in.tag a.tag", "its own file"),
        ("a.bam", "convert before or after"),
        ("a.tag b.tag.gz", "compressed"),
    ],
)
def test_bad_usage(tmp_path, monkeypatch, arguments, advice):
    monkeypatch.chdir(tmp_path)
    write_lines(tmp_path / "in.tag", [])
    result = run("split", "in.tag", *arguments.split())
    assert result.returncode == 2
    assert advice in result.stderr
    assert names_in(tmp_path) == ["in.tag"]
