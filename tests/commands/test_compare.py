"""Scoring alignments against the truth."""

import json
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

import tagfmt
from tests import generate, oracle
from tests.files import FIXTURES, Reference, all_lines, tabs, without_header, write_bam, write_lines
from tests.oracle import flags
from tests.tools import run

VERDICTS = ("correct", "wrong", "unmapped", "missing")


def placed(name, path="1:0:4:+", mapq=60, cigar="4=", number="*", bits=0, seq="ACGT"):
    return tabs(f"{name} {number} {bits} {path} {mapq} {cigar} * {seq} *")


def unmapped(name):
    return tabs(f"{name} * 4 * * * * ACGT *")


def verdicts(score):
    return {name: getattr(score, name) for name in VERDICTS if getattr(score, name)}


@pytest.fixture
def scored(tmp_path):
    """Return the score of some TAG lines against others."""

    def score(truth, own, **options):
        files = write_lines(tmp_path / "truth.tag", truth), write_lines(tmp_path / "own.tag", own)
        return tagfmt.compare(*files, **options).aligners[0]

    return score


def test_real_aligners_score_as_computed_independently(real_data):
    names = ("bwa.GRCh38.bam", "minigraph.gaf.gz", "bwa.CHM13.bam")
    inputs = [real_data / "hprc" / name for name in names]
    comparison = tagfmt.compare(inputs[-1], inputs, graph=real_data / "hprc" / "graph.gfa.gz")
    bwa, minigraph, itself = comparison.aligners
    assert (f"{bwa.accuracy:.2%}", f"{minigraph.accuracy:.1%}") == ("99.86%", "64.6%")
    assert itself.accuracy == itself.precision == itself.recall == 1
    assert itself.exact == itself.reads
    assert [each.name for each in comparison.ranking] == ["bwa.CHM13", "bwa.GRCh38", "minigraph"]
    assert all(sum(verdicts(each).values()) == each.reads for each in comparison.aligners)


def attempt(rng, graph, true):
    """Return what an aligner might make of a read: its place, part of it, another, or none."""
    dice = rng.random()
    if dice < 0.25:
        found = generate.alignment(rng, graph) if dice < 0.15 else generate.unmapped(rng, "")
        bits = found.flags | true.flags & (flags.PAIRED | flags.MIDDLE)
        return replace(found, name=true.name, number=true.number, flags=bits)
    if not true.path:
        return true
    steps = tuple(astray(rng, graph, step) if rng.random() < 0.3 else step for step in true.path)
    return replace(true, path=steps, mapq=rng.choice(["0", "7", "30", "60", "*"]))


def astray(rng, graph, step):
    """Return a step that misses by as little as can be: its strand, one base, or its sequence."""
    sequence, start, length, strand = step
    other = rng.choice(list(graph))
    return rng.choice(
        [
            (sequence, start, length, "+" if strand == "-" else "-"),
            (sequence, abs(start - 1), length, strand),
            (other, min(start, len(graph[other]) - length), length, strand),
        ]
    )


def primaries(records):
    return {each.read: each for each in records if not each.has(flags.SECONDARY)}


def verdict_on(true, own, min_overlap):
    wanted = oracle.base_map(true).items()
    found = oracle.base_map(own).items() if own else set()
    if not found:
        return "correct" if not wanted else "unmapped" if own else "missing"
    agreed = len(wanted & found)
    return "correct" if agreed and agreed >= Fraction(min_overlap) * len(wanted) else "wrong"


def written(rng, ref, records, path):
    """Write the records in the format of the extension, grouped or shuffled."""
    tag = write_lines(path.with_suffix(".source.tag"), records)
    text = path.with_suffix(".sam") if path.suffix == ".bam" else path
    tagfmt.convert(tag, text, graph=ref.path)
    lines = all_lines(text)
    body = without_header(lines)
    if rng.random() < 0.6:
        rng.shuffle(body)
    write_lines(text, lines[: len(lines) - len(body)] + body)
    return write_bam(path, text) if path.suffix == ".bam" else path


@pytest.mark.parametrize("seed", range(16))
def test_figures_are_those_of_the_oracles_base_maps(ref, tmp_path, seed):
    rng = random.Random(seed)
    formats = ("tag", "sam", "bam", "gaf")
    min_overlap = rng.choice(["0", "0.28", "0.5", "0.75", "1"])
    everything = generate.fragments(rng, ref.graph, 40, sizes=(1, 2))
    true_records = [each for each in everything if not each.name.endswith("7")]
    tries = [attempt(rng, ref.graph, each) for each in primaries(everything).values()]
    own_records = oracle.normalized([each for each in tries if rng.random() < 0.9], ref.graph)
    truth = written(rng, ref, true_records, tmp_path / f"truth.{formats[seed // 4]}")
    own = written(rng, ref, own_records, tmp_path / f"own.{formats[seed % 4]}")
    score, itself = tagfmt.compare(
        truth,
        [own, truth],
        graph=ref.path,
        min_overlap=float(min_overlap),
        differences=tmp_path / "differences.tsv",
        memory=rng.choice(["4K", "32K", "64M"]),
        threads=rng.choice([1, 3]),
    ).aligners

    true, found = primaries(true_records), primaries(own_records)
    expected = {read: verdict_on(true[read], found.get(read), min_overlap) for read in true}
    assert verdicts(score) == Counter(expected.values())
    assert score.reads == itself.exact == len(true)
    assert score.extra == len(found.keys() - true.keys())
    assert score.exact == sum(
        oracle.base_map(true[read]) == (oracle.base_map(found[read]) if read in found else {})
        for read in true
    )
    rows = [line.split("\t") for line in all_lines(tmp_path / "differences.tsv")[1:]]
    assert sorted(((row[1], int(row[2])), row[3]) for row in rows) == sorted(
        (read, verdict) for read, verdict in expected.items() if verdict != "correct"
    )
    outcomes = [
        (int(found[read].mapq.replace("*", "0")), expected[read] == "correct")
        for read in true.keys() & found.keys()
        if found[read].path
    ]
    assert_curve(score.by_mapq, outcomes, mappable=sum(bool(each.path) for each in true.values()))


def assert_curve(by_mapq, outcomes, mappable):
    assert [each.mapq for each in by_mapq] == sorted({mapq for mapq, _ in outcomes})
    for point in by_mapq:
        here = [is_correct for mapq, is_correct in outcomes if mapq == point.mapq]
        kept = [is_correct for mapq, is_correct in outcomes if mapq >= point.mapq]
        assert (point.mapped, point.correct) == (len(here), sum(here))
        assert (point.precision, point.recall) == (sum(kept) / len(kept), sum(kept) / mappable)
        assert point.observed_error == pytest.approx(here.count(False) / len(here))
        assert point.claimed_error == pytest.approx(0.1 ** (point.mapq / 10))


@pytest.mark.parametrize(
    ("true", "own", "verdict"),
    [
        (placed("x"), [placed("x")], "correct"),
        (placed("x"), [placed("x", "1:0:4:-")], "wrong"),
        (placed("x"), [placed("x", "1:1:4:+")], "wrong"),
        (placed("x"), [placed("x", "2:0:4:+"), placed("x", bits=256)], "wrong"),
        (placed("x"), [unmapped("x")], "unmapped"),
        (placed("x"), [], "missing"),
        (unmapped("x"), [unmapped("x")], "correct"),
        (unmapped("x"), [], "correct"),
        (unmapped("x"), [placed("x")], "wrong"),
    ],
)
def test_each_read_has_one_verdict(scored, true, own, verdict):
    assert verdicts(scored([true], own)) == {verdict: 1}


@pytest.mark.parametrize(
    ("min_overlap", "least"), [(0, 1), (0.07, 7), (0.5, 50), (0.55, 55), (1, 100)]
)
def test_the_least_overlap_is_enough_and_a_base_less_is_not(scored, min_overlap, least):
    def agreeing_in(bases):
        return placed("x", f"1:0:{bases}:+,2:0:{100 - bases}:+", cigar="100=", seq="A" * 100)

    for bases, correct in ((least, 1), (least - 1, 0)):
        score = scored([agreeing_in(100)], [agreeing_in(bases)], min_overlap=min_overlap)
        assert score.correct == correct


def test_lone_reads_with_mate_suffixes_are_the_reads_of_a_pair(scored):
    pair = [placed("x", number=0, bits=65), placed("x", "2:0:4:+", number=1, bits=129)]
    lone = [placed("x/2", "2:0:4:+"), placed("x/1")]
    assert verdicts(scored(pair, lone)) == verdicts(scored(lone, pair)) == {"correct": 2}
    assert verdicts(scored(pair, [placed("x/2"), placed("x/3")])) == {"wrong": 1, "missing": 1}
    assert verdicts(scored([placed("x")], [placed("x/1")])) == {"correct": 1}


def test_an_unknown_mapq_counts_as_zero_and_is_listed_as_unknown(scored, tmp_path):
    own = [placed("x", "2:0:4:+", mapq="*"), placed("y", mapq=0)]
    score = scored([placed("x"), placed("y")], own, differences=tmp_path / "out.tsv")
    assert [(each.mapq, each.mapped, each.correct) for each in score.by_mapq] == [(0, 2, 1)]
    assert all_lines(tmp_path / "out.tsv")[1:] == [tabs("own x 0 wrong * 0 4 1:0:+ 2:0:+")]


def test_sam_needs_no_md_but_then_has_no_identities(ref, tmp_path):
    lines = [*ref.sam_header, tabs("x 0 chr1 1 60 4M * 0 0 ACGT *")]
    sam = write_lines(tmp_path / "own.sam", lines)
    truth = write_lines(tmp_path / "truth.tag", [placed("x")])
    score, itself = tagfmt.compare(truth, [sam, truth]).aligners
    assert (score.exact, score.identities, itself.identities) == (1, {}, {100: 1})


@pytest.mark.parametrize("second", ["x", "x/1"])
@pytest.mark.parametrize("culprit", ["truth", "own"])
def test_two_primaries_are_refused(scored, tmp_path, culprit, second):
    lines = {"truth": [placed("x")], "own": [placed("x")]}
    lines[culprit] += [placed("y"), placed(second, "2:0:4:+")]
    with pytest.raises(tagfmt.DataError, match=rf"{culprit}\.tag, read x: .*two primary"):
        scored(**lines, differences=tmp_path / "out.tsv")
    assert not (tmp_path / "out.tsv").exists()


def test_two_primaries_in_sam_are_refused(ref, tmp_path):
    lines = [tabs(f"x 0 chr1 {position} 60 4M * 0 0 ACGT *") for position in (1, 9)]
    sam = write_lines(tmp_path / "own.sam", [*ref.sam_header, *lines])
    with pytest.raises(tagfmt.DataError, match=r"own\.sam.*primary"):
        tagfmt.compare(write_lines(tmp_path / "truth.tag", [placed("x")]), sam)


@pytest.mark.parametrize("with_graph", [True, False])
def test_inputs_on_different_graphs_are_refused(ref, tmp_path, with_graph):
    other = Reference.write(tmp_path / "other.fa", {**ref.sequences, "chr3": "A" * 240})
    source = write_lines(tmp_path / "in.tag", [placed("x")])
    tagfmt.normalize(source, tmp_path / "truth.tag", graph=ref.path)
    tagfmt.normalize(source, tmp_path / "own.tag", graph=other.path)
    graph = ref.path if with_graph else None
    with pytest.raises(tagfmt.DataError, match=r"own\.tag.*graph"):
        tagfmt.compare(tmp_path / "truth.tag", tmp_path / "own.tag", graph=graph)


@pytest.mark.parametrize(
    ("inputs", "min_overlap"), [([], 0.5), (["-", "-"], 0.5), (["a"], 1.5), (["a"], float("nan"))]
)
def test_senseless_arguments_are_refused(inputs, min_overlap):
    with pytest.raises(tagfmt.UsageError):
        tagfmt.compare(FIXTURES / "reads.sam", inputs, min_overlap=min_overlap)


def test_the_command_writes_json_differences_and_a_page(tmp_path):
    truth = write_lines(tmp_path / "truth.tag", map(placed, "abcd"))
    lines = [placed("a"), placed("b", "1:0:2:+,2:5:2:+", 9), unmapped("c"), placed("z")]
    own = write_lines(tmp_path / "my\udcff.v1.tag", lines)
    listing, page = tmp_path / "out.tsv", tmp_path / "out.html"
    options = ("--json", "--min-overlap", 0.6, "--differences", listing, "--html", page)
    result = run("compare", truth, own, *options)
    assert result.returncode == 0, result.stderr
    printed = json.loads(result.stdout)
    assert printed == tagfmt.compare(truth, own, min_overlap=0.6).to_dict()
    expected = {"name": "my\udcff.v1", "reads": 4, "extra": 1, **dict.fromkeys(VERDICTS, 1)}
    assert expected.items() <= printed["aligners"][0].items()
    assert all_lines(listing) == [
        tabs("aligner name read verdict mapq agreeing_bases true_bases true_start start"),
        tabs("my\udcff.v1 b 0 wrong 9 2 4 1:0:+ 1:0:+"),
        tabs("my\udcff.v1 c 0 unmapped * 0 4 1:0:+ *"),
        tabs("my\udcff.v1 d 0 missing * 0 4 1:0:+ *"),
    ]
    assert r"my\xff.v1" in page.read_text(encoding="utf-8")


def test_the_command_ranks_the_best_first_and_reads_a_pipe(tmp_path):
    truth = write_lines(tmp_path / "truth.tag", map(placed, "ab"))
    result = run("compare", truth, "-", truth, stdin=f"{placed('a')}\n".encode())
    _, best, worst = (line.split() for line in result.stdout.decode().splitlines())
    assert (best[0], best[-3], worst[-3]) == ("truth", "100.00%", "50.00%")
