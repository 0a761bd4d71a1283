"""Depth against a count base by base, vg pack and samtools depth."""

import random
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests.files import FIXTURES, all_lines, sam_records, tabs, write_lines
from tests.graph.support import haplotype_fragments, joins_of, random_pangenome, write_gfa
from tests.oracle.gfa import Gfa
from tests.oracle.sequences import columns, path_bases
from tests.tools import outside, run


def table(directory, path, **options):
    tagfmt.depth(path, directory / "depth.tsv", **options)
    lines = all_lines(directory / "depth.tsv")
    assert options.get("by") == "contig" or lines.pop(0).startswith("#")
    return [line.split("\t") for line in lines]


def by_base(rows):
    return {(int(id), int(offset)): int(depth) for id, offset, depth in rows}


def by_position(runs):
    assert all(a[::3] != b[::3] or a[2] != b[1] for a, b in pairwise(runs)), "runs are maximal"
    return {
        (name, at): int(depth)
        for name, start, end, depth in runs
        for at in range(int(start), int(end))
    }


def covered(records):
    found = Counter()
    for record in records:
        ops = (
            [op for op in columns(record.cigar) if op in "M=XDN"]
            if not record.flags & 0x704
            else []
        )
        found.update(
            (record.contig, record.pos - 1 + at) for at, op in enumerate(ops) if op in "M=X"
        )
    return found


def side(base, is_leaving):
    return (base[0], base[1], (base[2] == "+") == is_leaving)


@given(
    seed=st.integers(0, 2**32), matches_only=st.booleans(), format=st.sampled_from(["tag", "bam"])
)
def test_against_a_count_of_each_base(scratch, seed, matches_only, format):
    rng = random.Random(seed)
    lines = random_pangenome(rng)
    gfa, graph = Gfa.parse(lines), write_lines(scratch / "random.gfa", lines)
    records = haplotype_fragments(rng, gfa, 20)
    tag = write_lines(scratch / "in.tag", rng.sample(records, len(records)))
    tagfmt.convert(tag, bam := scratch / "in.bam", graph=graph)
    path, counted = (
        tag if format == "tag" else bam,
        [each for each in records if not each.flags & 0x704],
    )
    options = {"graph": graph, "matches_only": matches_only, "threads": 2}

    expected, crossings = Counter(), Counter()
    for record in counted:
        bases = path_bases(record.path)
        ops = [op for op in columns(record.cigar) if op in "=X"]
        expected.update(
            base[:2] for base, op in zip(bases, ops, strict=True) if op == "=" or not matches_only
        )
        crossings.update(tuple(sorted((side(a, True), side(b, False)))) for a, b in pairwise(bases))
    assert by_base(table(scratch, path, **options)) == expected
    assert [
        row[:3] for row in table(scratch, path, by="sequence", all_positions=True, **options)
    ] == [
        [str(id), str(len(bases)), str(sum(expected[id, at] for at in range(len(bases))))]
        for id, bases in sorted(gfa.graph.items())
    ]
    joins = [
        (((int(a), int(i), s == "+"), (int(b), int(j), t == "-")), int(count))
        for a, i, s, b, j, t, count in table(
            scratch, path, by="join", all_positions=True, **options
        )
    ]
    assert len(joins) == len(set(joins_of(tagfmt.SideGraph.load(graph))))
    assert joins == sorted((join, crossings[join]) for join, _ in joins)
    assert by_position(table(scratch, path, by="contig", graph=graph)) == covered(sam_records(bam))


@pytest.mark.parametrize("name", ["reads.gam", "sorted.gaf.gz", "multi.gaf.gz"])
def test_against_vg_pack(real_data, tmp_path, name):
    folder = real_data / "giraffe"
    options = {"graph": folder / "graph.gbz", "all_positions": True}
    packed = [line.split("\t")[1:] for line in all_lines(folder / "pack.bases.tsv.gz")[1:]]
    assert by_base(table(tmp_path, folder / name, matches_only=True, **options)) == by_base(packed)
    ours = {
        (a, str(int(s == "-")), b, str(int(t == "-"))): int(count)
        for a, _, s, b, _, t, count in table(tmp_path, folder / name, by="join", **options)
    }
    edges = (line.split("\t") for line in all_lines(folder / "pack.edges.tsv.gz")[1:])
    theirs = {tuple(row[:4]): int(row[4]) for row in edges}
    assert ours.keys() == theirs.keys()
    assert sum(ours[each] != theirs[each] for each in ours) == 16


@pytest.mark.parametrize(
    ("own", "theirs"),
    [
        ({}, []),
        ({"all_positions": True}, ["-a"]),
        ({"min_mapq": 30, "exclude_flags": 0x714}, ["-Q", "30", "-G", "16"]),
        ({"exclude_flags": 4}, ["-g", "0x700"]),
        ({"regions": "q:3000-5000"}, ["-r", "q:3000-5000"]),
    ],
)
def test_against_samtools_depth(na12878, tmp_path, own, theirs):
    tagfmt.sort(na12878 / "reads.bam", bam := tmp_path / "in.bam", write_index=True)
    rows = (
        line.split("\t") for line in outside("samtools", "depth", *theirs, bam).stdout.splitlines()
    )
    expected = {
        (name, int(at) - 1): int(depth) for name, at, depth in rows if int(depth) or "-a" in theirs
    }
    assert by_position(table(tmp_path, bam, by="contig", **own)) == expected
    assert by_base(table(tmp_path, bam, graph=na12878 / "ref.fa", **own)) == {
        (1, at): depth for (_, at), depth in expected.items()
    }


def test_counts_do_not_wrap(tmp_path):
    graph = write_gfa(tmp_path, f"S 1 {'A' * 300_000}", "P c 1+ *")
    lines = [f"r{number}\t*\t0\t1:262142:4:+\t9\t4=\t*\tAAAA\t*" for number in range(140_000)]
    tag = write_lines(tmp_path / "in.tag", lines)
    assert table(tmp_path, tag, graph=graph, by="contig") == [["c", "262142", "262146", "140000"]]
    assert table(tmp_path, tag, graph=graph, by="sequence") == [["1", "300000", "560000", "1.8667"]]


@pytest.mark.parametrize("name", ["in.tag", "in.tag.gz", "in.gaf.gz"])
def test_a_region_has_what_is_between_its_ends(tmp_path, name):
    graph, is_indexed = FIXTURES / "graph.gfa", name.endswith(".gz")
    lines = [
        "in * 0 15:10:3:+ 9 3M * NNN *",
        "on * 0 16:0:2:+ 9 2M * NN *",
        "off * 0 7:0:2:+ 9 2M * NN *",
    ]
    tag = write_lines(tmp_path / "given.tag", map(tabs, lines))
    tagfmt.convert(tag, tmp_path / name, graph=graph, sort="position", write_index=is_indexed)
    found = by_base(table(tmp_path, tmp_path / name, graph=graph, regions="chr1:1500-1501"))
    assert found == {(15, 10): 1, (15, 11): 1, (15, 12): 1, (16, 0): 1}
    for region, flags, names in (
        ("1500-1501", [], "on"),
        ("1500-1501", ["--between"], "in on"),
        ("1501-1600", ["--between"], "on"),
    ):
        viewed = run("view", tmp_path / name, f"chr1:{region}", "-g", graph, *flags).stdout.decode()
        assert [line.split("\t")[0] for line in viewed.splitlines()] == names.split()


def test_the_command_line():
    result = run("depth", FIXTURES / "reads.sam", "chr1:1-3", "-a", "-F", "0", "-q", "1")
    assert [line.split("\t")[:2] for line in result.stdout.decode().splitlines()] == [
        ["#sequence", "offset"],
        ["1", "0"],
        ["1", "1"],
        ["1", "2"],
    ]
