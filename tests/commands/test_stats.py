"""Counting the reads, bases and jumps of one file."""

import json
import random
import re
from collections import Counter
from dataclasses import replace

import pysam
import pytest

import tagfmt
from tests import generate, oracle
from tests.files import FIXTURES, all_lines, tabs, without_header, write_lines
from tests.oracle import flags
from tests.oracle.sequences import span
from tests.tools import run

FLAGSTAT_NAMES = {
    "reads": "primary",
    "mapped": "primary mapped",
    "paired": "paired in sequencing",
    "proper": "properly paired",
    "duplicates": "primary duplicates",
    "secondary": "secondary",
}


def assert_agrees_with_flagstat(path):
    lines = re.findall(r"(\d+) \+ (\d+) ([a-z ]*[a-z])", pysam.flagstat(str(path)))
    theirs = {name: int(passed) + int(failed) for passed, failed, name in lines}
    ours = tagfmt.stats(path)
    for figure, name in FLAGSTAT_NAMES.items():
        assert getattr(ours, figure) == theirs[name], figure


def test_counts_agree_with_flagstat():
    assert_agrees_with_flagstat(FIXTURES / "reads.sam")


@pytest.mark.parametrize("name", ["na12878/reads.bam", "hprc/bwa.GRCh38.bam"])
def test_counts_of_real_reads_agree_with_flagstat(real_data, name):
    assert_agrees_with_flagstat(real_data / name)


def figures_of(records):
    """Return what stats should find on a graph with no joins."""
    reads = [each for each in records if not each.has(flags.SECONDARY)]
    mapped = [each for each in reads if each.path]

    def bases(ops):
        return sum(span(each.cigar, ops) for each in mapped)

    return {
        "reads": len(reads),
        "mapped": len(mapped),
        "paired": sum(each.has(flags.PAIRED) for each in reads),
        "secondary": len(records) - len(reads),
        "perfect": sum(len(each.path) == 1 and not span(each.cigar, "XISH") for each in mapped),
        "clipped": sum(span(each.cigar, "SH") > 0 for each in mapped),
        "bases": bases("=XISH"),
        "aligned_bases": sum(len(oracle.base_map(each)) for each in mapped),
        "matching_bases": bases("="),
        "inserted_bases": bases("I"),
        "clipped_bases": bases("SH"),
        "identity": bases("=") / bases("=XI"),
        "off_reference_bases": 0,
        "jumps": sum(len(each.path) - 1 for each in mapped),
        "joins": 0,
        "mapq": Counter(int(each.mapq) for each in mapped),
        "identities": Counter(
            100 * span(each.cigar, "=") // span(each.cigar, "=XI") for each in mapped
        ),
        "lengths": Counter(len(each.seq) + span(each.cigar, "H") for each in reads),
    }


@pytest.mark.parametrize("format", ["tag", "sam"])
@pytest.mark.parametrize(("is_shuffled", "memory"), [(False, "64M"), (False, "4K"), (True, "4K")])
def test_figures_are_those_of_the_records(ref, tmp_path, format, is_shuffled, memory):
    rng = random.Random(f"{format} {is_shuffled} {memory}")
    records = generate.fragments(rng, ref.graph, 50)
    path = tmp_path / f"in.{format}"
    tagfmt.convert(write_lines(tmp_path / "source.tag", records), path, graph=ref.path)
    if is_shuffled:
        lines = all_lines(path)
        body = without_header(lines)
        write_lines(path, lines[: -len(body)] + rng.sample(body, len(body)))
    found, expected = tagfmt.stats(path, graph=ref.path, memory=memory), figures_of(records)
    assert {name: getattr(found, name) for name in expected} == expected


def test_gaf_needs_no_reads_and_the_graph_tells_joins_and_the_reference(tmp_path):
    lines = [
        tabs("snp 21 0 21 + >1>3>4 400 190 211 21 21 60 cg:Z:21="),
        tabs("deletion 20 0 20 + >1 200 10 32 20 22 255 cg:Z:10=2D10="),
    ]
    gaf = write_lines(tmp_path / "in.gaf", lines)
    found = tagfmt.stats(gaf, graph=FIXTURES / "graph.gfa")
    assert (found.jumps, found.joins, found.perfect) == (3, 2, 1)
    assert (found.off_reference_share, found.join_share) == (1 / 41, 2 / 3)
    assert found.mapq == {60: 1, 255: 1}
    assert tagfmt.stats(gaf, graph=FIXTURES / "graph.gfa", contigs="ALPHA").off_reference_bases == 0


def test_sam_needs_no_md_but_then_matches_are_unknown(ref, tmp_path):
    record = tabs(f"x 0 chr1 1 60 4M * 0 0 {ref.bases(1, 0, 4)} *")
    sam = write_lines(tmp_path / "in.sam", [*ref.sam_header, record])
    known = tagfmt.stats(sam, graph=ref.path)
    assert (known.perfect, known.identity, known.identities) == (1, 1, {100: 1})
    unknown = dict.fromkeys(("perfect", "matching_bases", "off_reference_bases", "joins"))
    assert tagfmt.stats(sam) == replace(known, identities={}, **unknown)


def test_long_lengths_keep_two_digits(tmp_path):
    lengths = (999, 1000, 1099, 9999, 123_456)
    lines = [tabs(f"r{length} * 4 * * * * {'A' * length} *") for length in lengths]
    found = tagfmt.stats(write_lines(tmp_path / "in.tag", lines))
    assert found.lengths == {999: 1, 1000: 2, 9900: 1, 120_000: 1}


def test_an_empty_file_has_no_shares(tmp_path):
    found = tagfmt.stats(write_lines(tmp_path / "in.tag", []))
    assert (found.reads, found.identity) == (0, None)
    assert "%" not in str(found)


def test_the_command_writes_json_and_a_page(tmp_path):
    result = run("stats", FIXTURES / "reads.sam", "--json", "--html", tmp_path / "out.html")
    assert result.returncode == 0, result.stderr
    expected = tagfmt.stats(FIXTURES / "reads.sam")
    assert json.loads(result.stdout) == expected.to_dict()
    # Made by another process, and so with other hashes and addresses.
    assert (tmp_path / "out.html").read_text(encoding="utf-8") == expected.to_html()


def test_the_command_prints_a_table_without_loading_matplotlib(monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    result = run("stats", FIXTURES / "reads.sam")
    assert result.stdout.decode() == f"{tagfmt.stats(FIXTURES / 'reads.sam')}\n"
    assert "tagfmt.analysis.scoring" in result.stderr
    assert "matplotlib" not in result.stderr
