"""What was made on a haplotype-sampled graph reads on the graph that it was sampled from."""

import random

import pytest

import tagfmt
from tests import generate
from tests.checks import assert_same_records
from tests.files import FIXTURES, all_lines, record_lines, tabs, write_lines

LEFT, RIGHT, LONG = (generate.bases(random.Random(seed), 60) for seed in range(3))
READS = [
    f"snp * 0 1:20:40:+,3:0:1:+,9:0:40:+ 60 81M * {LEFT[20:]}C{RIGHT[:40]} *",
    f"turned * 16 1:20:40:+,3:0:1:+,9:0:40:+ 60 81M * {LEFT[20:]}C{RIGHT[:40]} *",
    f"inside * 0 5:0:60:+ 60 60M * {LONG} *",
    f"plain * 0 1:0:50:+ 60 50M * {LEFT[:50]} *",
]


@pytest.fixture
def graph(tmp_path):
    def graph(name, alleles, *header):
        lines = [*header, f"S 1 {LEFT}", f"S 9 {RIGHT}", "P ref 1+,2+,9+ *"]
        for node, bases in ({2: "A", 3: "C", 5: LONG} | alleles).items():
            lines += [f"S {node} {bases}", f"L 1 + {node} + 0M", f"L {node} + 9 + 0M"]
        return write_lines(tmp_path / f"{name}.gfa", map(tabs, lines))

    return graph


@pytest.fixture
def made(graph, tmp_path):
    """Gives reads on a sampled graph in some format, and the lines that they are."""

    def made(format, reads=READS, *header):
        sampled, tag = graph("sampled", {}, *header), tmp_path / "reads.tag"
        tagfmt.normalize(write_lines(tmp_path / "raw", map(tabs, reads)), tag, graph=sampled)
        tagfmt.convert(tag, tmp_path / f"made.{format}", graph=sampled)
        return tmp_path / f"made.{format}", record_lines(tag)

    return made


def read_on(graph, path):
    output = path.with_name("back.tag")
    command = tagfmt.normalize if path.suffix == ".tag" else tagfmt.convert
    return command(path, output, graph=graph).counts["stale_path"], record_lines(output)


@pytest.mark.parametrize("format", ["tag", "sam", "bam", "cram", "gaf"])
@pytest.mark.parametrize("is_named", [False, True])
def test_paths_come_back_on_the_full_graph(graph, made, format, is_named):
    path, lines = made(format, READS, *["H NM:Z:part SG:Z:part,whole"] * is_named)
    assert read_on(graph("full", {4: "G"}, *["H NM:Z:whole"] * is_named), path) == (0, lines)


@pytest.mark.parametrize("name", ["reads.tag.gz", "reads.bam", "reads.gaf"])
def test_released_files_read_on_a_larger_graph(tmp_path, name):
    released = FIXTURES / "released" / "0.1"
    larger = write_lines(tmp_path / "g.gfa", [*all_lines(FIXTURES / "graph.gfa"), "S\t999\tACGT"])
    command = tagfmt.normalize if ".tag" in name else tagfmt.convert
    summary = command(released / name, tmp_path / "out.tag", graph=larger)
    assert not summary.counts["stale_path"]
    assert_same_records(record_lines(tmp_path / "out.tag"), record_lines(released / "reads.tag.gz"))


def test_a_converted_graph_still_says_what_it_is_part_of(graph, tmp_path):
    tagfmt.graph_convert(graph("part", {}, "H NM:Z:a SG:Z:a,b"), tmp_path / "copy.gfa")
    assert "SG:Z:a,b" in all_lines(tmp_path / "copy.gfa")[0]


OTHERS = [{3: "T"}, {3: "T", 4: "G"}, {3: "CC"}]


@pytest.mark.parametrize("alleles", OTHERS)
def test_tag_is_refused_on_another_graph(graph, made, tmp_path, alleles):
    with pytest.raises(tagfmt.DataError, match="digest"):
        other = graph("other", alleles | {5: LONG[::-1]})
        tagfmt.convert(made("tag")[0], tmp_path / "out.sam", graph=other, skip_invalid=True)


def test_a_late_line_that_does_not_fit_is_refused(graph, made):
    path, _ = made("tag", [*(f"{number}{READS[3]}" for number in range(4000)), READS[0]])
    with pytest.raises(tagfmt.DataError, match=r"line 400\d.*digest"):
        read_on(graph("other", {3: "T", 4: "G"}), path)


@pytest.mark.parametrize("alleles", OTHERS[1:])
def test_paths_that_do_not_fit_are_ignored_and_counted(graph, made, alleles):
    stale, lines = read_on(graph("other", alleles), made("bam")[0])
    assert stale == 2
    assert not any(",3:" in line for line in lines)


def edited(path, position, cigar):
    rows = [line.split("\t") for line in all_lines(path)]
    for row in rows:
        if row[0] == "snp":
            row[3], row[5] = position, cigar
    return write_lines(path, map("\t".join, rows))


@pytest.mark.parametrize("edit", [("25", "81M"), ("26", "5S76M"), ("21", "76M5S")])
def test_a_record_that_was_moved_or_clipped_outranks_its_path(graph, made, edit):
    assert read_on(graph("full", {4: "G"}), edited(made("sam")[0], *edit))[0] == 1


def test_on_its_own_graph_the_seal_notices_any_edit(graph, made):
    assert read_on(graph("same", {}), edited(made("sam")[0], "21", "40M1I1D40M"))[0] == 1


@pytest.mark.parametrize("format", ["tag", "bam", "gaf"])
def test_real_reads(real_data, tmp_path, format):
    folder, path = real_data / "sampled", tmp_path / f"made.{format}"
    tagfmt.convert(folder / "samp.gaf.gz", path, graph=folder / "samp.gbz", contigs="GRCh38")
    stale, lines = read_on(folder / "full.gbz", path)
    assert stale == 0
    assert_same_records(lines, read_on(folder / "samp.gbz", path)[1])
