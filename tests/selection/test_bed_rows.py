"""Rows of BED as intervals, on a graph and on a linear file."""

import random

import pytest

import tagfmt
from tagfmt.formats.sam.format import SAM
from tagfmt.formats.tag.format import TAG
from tagfmt.formats.tgi.index import WINDOW
from tagfmt.records.regions import END, Regions
from tests.files import tabs, write_lines
from tests.graph.naming import (
    TWO_REFERENCES,
    file_info,
    load,
    write_graph,
)
from tests.graph.support import random_pangenome


def test_rows_of_bed_on_a_graph(tmp_path):
    graph = load(write_graph(tmp_path, TWO_REFERENCES, references="OLD NEW"))
    rows = [("chr6", 1030, 1045), ("x", 0, 1), ("chr6", 1020, 1032), ("6", 3, END), ("99", 0, 1)]
    points = [("chr6", 1005, 1005), ("chr6", 1040, 1040), ("chr6", 1000, 1000), ("ctg", 0, 0)]
    resolve = Regions(file_info(TAG), graph, "OLD").resolve_ranges
    assert resolve(rows) == ([(1, 20, 40), (2, 0, 1), (4, 0, 4), (6, 3, END)], ["x", "99"])
    assert resolve(points) == ([(1, 5, 5), (2, 0, 1)], [])


def test_rows_of_bed_on_a_linear_file_are_only_by_name():
    regions = Regions(file_info(SAM, "SN:a LN:90", "SN:b LN:90 gc:R#0#b"), None)
    rows = [("R#0#b", 5, 9), ("1", 0, 9), ("b", 9, 12), ("a", 7, 7)]
    assert regions.resolve_ranges(rows) == ([(0, 7, 7), (1, 5, 12)], ["1"])


@pytest.mark.parametrize("seed", range(20))
def test_the_alleles_within_many_rows_are_those_within_each(tmp_path, seed):
    rng = random.Random(seed)
    graph = load(write_lines(tmp_path / "random.gfa", random_pangenome(rng)))
    starts = [(rng.choice(["c1", "c2"]), rng.randrange(150)) for _ in range(8)]
    rows = [(name, start, start + rng.choice([1, 2, 30])) for name, start in starts]
    regions = Regions(file_info(TAG), graph)

    def bases(rows):
        intervals, _ = regions.resolve_ranges(rows, between=True)
        return {(node, at) for node, start, end in intervals for at in range(start, end)}

    assert bases(rows) == set().union(*(bases([row]) for row in rows))


@pytest.mark.parametrize("point", [WINDOW, 2 * WINDOW])
def test_an_index_finds_what_spans_a_point(tmp_path, point):
    spans = {"before": point - 4, "across": point - 2, "after": point}
    lines = [tabs(f"{name} * 0 1:{at}:4:+ 60 4M * ACGT *") for name, at in spans.items()]
    tag = write_lines(tmp_path / "in.tag", lines)
    tagfmt.sort(tag, indexed := tmp_path / "in.tag.gz", write_index=True)
    bed = write_lines(tmp_path / "point.bed", [f"1\t{point}\t{point}"])
    with tagfmt.open(indexed, target_file=bed) as reader:
        assert [each.name for each in reader] == ["across"]
