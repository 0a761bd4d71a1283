"""GAF in sort, merge, index and view, with every line untouched."""

import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests.files import FIXTURES, all_lines, record_lines, tabs, write_lines
from tests.graph.support import RGFA, haplotype_fragments, random_pangenome
from tests.oracle.gfa import Gfa

GIRAFFE = FIXTURES / "giraffe" / "reads.gaf.gz"


def nodes_of(line):
    return [int(each) for each in re.findall(r"\d+", line.split("\t")[5])]


def vgs_key(line):
    return (min(nodes), max(nodes)) if (nodes := nodes_of(line)) else (2**64, 0)


def viewed(directory, path, regions, **options):
    tagfmt.view(path, directory / "viewed.gaf", regions=regions, **options)
    return record_lines(directory / "viewed.gaf")


def test_by_position_is_vgs_order_and_adds_no_header(tmp_path):
    tagfmt.sort(GIRAFFE, tmp_path / "out.gaf", memory="20K")
    lines = all_lines(tmp_path / "out.gaf")
    assert sorted(lines) == sorted(all_lines(GIRAFFE))
    assert list(map(vgs_key, lines)) == sorted(map(vgs_key, lines))


def test_what_vg_sorted_can_be_indexed(real_data, tmp_path):
    theirs = real_data / "giraffe" / "sorted.gaf.gz"
    tagfmt.merge([theirs], path := tmp_path / "out.gaf.gz", write_index=True)
    assert list(map(vgs_key, all_lines(path))) == list(map(vgs_key, all_lines(theirs)))
    assert viewed(tmp_path, path, "700") == [
        line for line in all_lines(path) if 700 in nodes_of(line)
    ]


def test_by_read_keeps_the_order_within_a_fragment(real_data, tmp_path):
    multi = real_data / "giraffe" / "multi.gaf.gz"
    tagfmt.sort(multi, tmp_path / "out.gaf", by="read", memory="500K")
    assert all_lines(tmp_path / "out.gaf") == sorted(
        all_lines(multi), key=lambda line: line.split("/")[0]
    )


@pytest.mark.parametrize("by", ["position", "read"])
def test_merging_sorted_halves_is_sorting(tmp_path, by):
    tagfmt.split(GIRAFFE, halves := [tmp_path / "a.gaf", tmp_path / "b.gaf"])
    for half in halves:
        tagfmt.sort(half, half, by=by)
    tagfmt.merge(halves, tmp_path / "merged.gaf", by=by)
    tagfmt.sort(GIRAFFE, tmp_path / "sorted.gaf", by=by)
    assert all_lines(tmp_path / "merged.gaf") == all_lines(tmp_path / "sorted.gaf")


def test_flags_and_mapq_need_no_graph(tmp_path):
    found = viewed(tmp_path, GIRAFFE, (), require_flags=0x80, exclude_flags=4, min_mapq=30)
    rows = (line.split("\t") for line in all_lines(GIRAFFE))
    assert found == [
        "\t".join(row)
        for row in rows
        if row[0].endswith("/2") and row[5] != "*" and int(row[11]) >= 30
    ]


def test_names_that_are_no_ids_need_the_graph_only_for_regions(tmp_path):
    lines = ["a 4 0 4 + chrA 170 100 104 4 4 9 cg:Z:4M", "b 4 0 4 + >chrA:0-9 9 2 6 4 4 9 cg:Z:4M"]
    gaf, path = write_lines(tmp_path / "in.gaf", map(tabs, lines)), tmp_path / "out.gaf.gz"
    tagfmt.sort(gaf, path)
    with pytest.raises(tagfmt.DataError, match="-g"):
        tagfmt.index(path)
    tagfmt.index(path, graph=RGFA)
    assert [line[0] for line in viewed(tmp_path, path, "chrA", graph=RGFA)] == ["b", "a"]
    assert viewed(tmp_path, path, "chrA:104-110", graph=RGFA) == [tabs(lines[0])]


def test_an_index_of_segment_names_is_not_taken_for_one_of_nodes(real_data, tmp_path):
    folder, path = real_data / "giraffe", tmp_path / "named.gaf.gz"
    options = {"graph": folder / "graph.gbz"}
    expected = len(viewed(tmp_path, folder / "reads.gaf.gz", "700", **options))
    for indexing in ({}, options):
        tagfmt.sort(folder / "named.gaf.gz", path, write_index=True, **indexing)
        assert len(viewed(tmp_path, path, "700", **options)) == expected > 0


@given(seed=st.integers(0, 2**32), has_graph=st.booleans(), between=st.booleans())
def test_an_indexed_query_is_a_scan(scratch, seed, has_graph, between):
    rng = random.Random(seed)
    lines = random_pangenome(rng)
    gfa, graph = Gfa.parse(lines), write_lines(scratch / "random.gfa", lines)
    tag = write_lines(scratch / "in.tag", haplotype_fragments(rng, gfa, 30))
    tagfmt.convert(tag, plain := scratch / "plain.gaf", graph=graph, sort="position")
    indexing = {"graph": graph} if has_graph else {}
    tagfmt.sort(plain, indexed := scratch / "indexed.gaf.gz", write_index=True, **indexing)
    first, node = rng.randint(1, 90), rng.choice(list(gfa.graph))
    for regions in ([f"REF#0#c1:{first}-{first + rng.randrange(30)}"], [f"id={node}:1-2", "*"]):
        options = {"graph": graph, "between": between}
        assert viewed(scratch, indexed, regions, **options) == viewed(
            scratch, plain, regions, **options
        )
    assert viewed(scratch, indexed, str(node)) == [
        line for line in record_lines(plain) if node in nodes_of(line)
    ]


def test_far_into_a_long_node(tmp_path):
    (graph := tmp_path / "ref.fa").write_text(f">c\n{'A' * 50_000}\n")
    lines = [
        tabs(f"r{at} 4 0 4 + >1 50000 {at} {at + 4} 4 4 9 cs:Z::4") for at in range(0, 49_000, 7)
    ]
    gaf, path = write_lines(tmp_path / "in.gaf", lines), tmp_path / "out.gaf.gz"
    for indexing in ({}, {"graph": graph}):
        tagfmt.sort(gaf, path, write_index=True, **indexing)
        assert viewed(tmp_path, path, "c:35001-35002", graph=graph) == [lines[5000]]
        assert viewed(tmp_path, path, "1") == lines
