"""Simulated reads, and the truth about them."""

import hashlib
import random
import re
import statistics
from collections import Counter

import pytest

import tagfmt
from tests import generate, oracle
from tests.checks import assert_same_lines
from tests.files import (
    FIXTURES,
    Reference,
    all_lines,
    header_lines,
    names_in,
    record_lines,
    tabs,
    tag_records,
    write_lines,
)
from tests.oracle import flags
from tests.oracle.gfa import Gfa
from tests.oracle.sequences import path_bases, span
from tests.tools import run

GRAPH = FIXTURES / "graph.gfa"
GFA = Gfa.parse(all_lines(GRAPH))
EXACT = {"substitution_rate": 0, "indel_rate": 0}
NOISY = {"substitution_rate": 0.05, "indel_rate": 0.05}


@pytest.fixture
def truth(tmp_path):
    return tmp_path / "truth.tag"


@pytest.fixture(scope="module")
def long_ref(tmp_path_factory):
    sequences = {"long": generate.bases(random.Random(3), 1_200_000)}
    return Reference.write(tmp_path_factory.mktemp("long") / "long.fa", sequences)


def simulated(graph, truth, **options):
    summary = tagfmt.simulate(graph, truth, **options)
    records = tag_records(truth)
    assert (summary.records, summary.notes()) == (len(records), [])
    return records


def as_sequenced(record):
    return record.turned() if record.has(flags.REVERSE) else record


def fastq_lines(records):
    for read in map(as_sequenced, records):
        suffix = "" if read.number is None else f"/{read.number + 1}"
        yield from (f"@{read.name}{suffix}", read.seq, "+", read.qual)


@pytest.mark.parametrize("contigs", [None, "BETA", "ALPHA,GAMMA,REF"])
@pytest.mark.parametrize("paired", [True, False])
def test_the_truth_is_canonical(truth, contigs, paired):
    records = simulated(GRAPH, truth, reads=200, contigs=contigs, paired=paired, **NOISY)
    assert [len(record.seq) for record in records] == [150] * 200
    assert oracle.breaches(records, GFA.graph) == []
    assert_same_lines(records, oracle.normalized(records, GFA.graph))
    assert header_lines(truth, "@HD")[0]["GD"] == tagfmt.graph_info(GRAPH).digest
    assert run("validate", truth, "-g", GRAPH).returncode == 0


@pytest.mark.parametrize("length", [1, 2, 3, 150])
def test_the_highest_rates_on_contigs_with_little_room(masked_ref, truth, length):
    rates = {"substitution_rate": 1, "indel_rate": 1}
    records = simulated(
        masked_ref.path, truth, reads=100, length=length, fragment_length=154, **rates
    )
    assert oracle.breaches(records, masked_ref.graph) == []
    assert {op for record in records for _, op in record.cigar} <= {"X", "I"}


def test_exact_reads_are_parts_of_the_chosen_haplotype(truth):
    haplotype = GFA.spelling("BETA#1#ctg1")
    reads = [as_sequenced(each).seq for each in simulated(GRAPH, truth, contigs="BETA", **EXACT)]
    assert all(read in haplotype or oracle.reverse_complement(read) in haplotype for read in reads)
    assert 400 < sum(read in haplotype for read in reads[::2]) * 2 < 600


def test_every_place_that_the_graph_has_is_equally_likely(tmp_path, truth):
    lines = ["S 1 ACGTACG", "S 2 TTG", "S 3 CCATG", "S 4 AC", "L 1 + 2 + 0M"]
    lines += ["W s 0 c 10 17 >1", "W s 0 c 17 20 >2", "W s 0 c 50 55 >3", "W s 0 c 70 72 >4"]
    graph = write_lines(tmp_path / "gaps.gfa", map(tabs, lines))
    records = simulated(graph, truth, reads=9000, length=4, paired=False, **EXACT)
    starts = Counter(min(path_bases(record.path))[:2] for record in records)
    assert set(starts) == {(1, offset) for offset in range(7)} | {(3, 0), (3, 1)}
    assert all(880 < count < 1120 for count in starts.values())


def test_mates_face_each_other_across_a_fragment(long_ref, truth):
    records = simulated(long_ref.path, truth, reads=4000, fragment_length=600, fragment_sd=30)
    lengths = []
    for pair in zip(records[::2], records[1::2], strict=True):
        left, right = sorted(as_sequenced(record).path[0] for record in pair)
        assert (left[3], right[3]) == ("+", "-")
        assert all(record.flags & 0x3 == 0x3 for record in pair)
        lengths.append(right[1] + right[2] - left[1])
    assert statistics.mean(lengths) == pytest.approx(600, abs=3)
    assert statistics.stdev(lengths) == pytest.approx(30, abs=2)


@pytest.mark.parametrize("rate", [0.002, 0.2])
def test_substitutions_come_at_their_rate_and_favour_poor_bases(long_ref, truth, rate):
    records = simulated(long_ref.path, truth, reads=6000, substitution_rate=rate, indel_rate=0)
    bases, wrong = Counter("".join(record.qual for record in records)), Counter()
    for record in records:
        ops = "".join(op * length for length, op in record.cigar)
        wrong.update(record.qual[match.start()] for match in re.finditer("X", ops))
    assert wrong.total() / bases.total() == pytest.approx(rate, rel=0.1)
    assert wrong["'"] / bases["'"] > 5 * wrong["I"] / bases["I"]


def test_qualities_worsen_along_the_read(truth):
    reads = [as_sequenced(record) for record in simulated(GRAPH, truth)]
    first, last = (statistics.mean(ord(read.qual[at]) for read in reads) for at in (0, -1))
    assert first > last + 3


def test_reads_of_a_megabase_have_indels_at_their_rate(long_ref, truth):
    records = simulated(long_ref.path, truth, reads=6, length=10**6, paired=False, indel_rate=0.002)
    assert [span(record.cigar, "=XI") for record in records] == [10**6] * 6
    insertions = sum(op == "I" for record in records for _, op in record.cigar)
    deletions = sum(len(record.path) - 1 for record in records)
    assert insertions == pytest.approx(deletions, rel=0.1)
    assert 3000 < insertions < 12000  # few reads, and each has a quality of its own
    assert run("validate", truth, "-g", long_ref.path).returncode == 0


def test_names_are_unique_and_in_no_order(truth):
    names = [record.name for record in simulated(GRAPH, truth, reads=20000, length=5, paired=False)]
    assert len(set(names)) == len(names)
    assert names != sorted(names)
    assert all(re.fullmatch(r"SIM1:46:\w+:[1-4]:\d{4}:\d+:\d+", name) for name in names)


def test_the_seed_alone_decides(truth):
    def digest(**options):
        tagfmt.simulate(GRAPH, truth, reads=6000, **options)
        return hashlib.sha256("\n".join(record_lines(truth)).encode()).hexdigest()[:16]

    assert digest(threads=1) == digest(threads=3, memory="100K") == "e579d940c0b90fa2"
    assert digest(seed=1) != digest()


@pytest.mark.parametrize("paired", [True, False])
def test_fastq_has_the_reads_as_sequenced(tmp_path, truth, paired):
    fastq = tmp_path / "reads.fq"
    records = simulated(GRAPH, truth, fastq=fastq, reads=6000, paired=paired, threads=2)
    assert_same_lines(all_lines(fastq), list(fastq_lines(records)))


def test_the_command_parts_pairs(tmp_path, truth):
    first, second = tmp_path / "1.fq.gz", tmp_path / "2.fq"
    result = run("simulate", "-g", GRAPH, "-n", 10, "-o", truth, "-1", first, "-2", second)
    assert (result.returncode, result.stderr) == (0, "")
    records = tag_records(truth)
    assert first.read_bytes().startswith(b"\x1f\x8b")
    assert all_lines(first) == list(fastq_lines(records[::2]))
    assert all_lines(second) == list(fastq_lines(records[1::2]))


def test_the_truth_can_be_sorted_and_indexed_beside_fastq(tmp_path, truth):
    indexed, fastq = tmp_path / "sorted.tag.gz", tmp_path / "reads.fq"
    records = simulated(GRAPH, truth)
    tagfmt.simulate(GRAPH, indexed, fastq=fastq, sort="position", write_index=True)
    assert_same_lines(record_lines(indexed), sorted(record_lines(truth), key=oracle.position_key))
    assert_same_lines(all_lines(fastq), list(fastq_lines(records)))


def test_no_reads_leave_only_a_header(truth):
    assert simulated(GRAPH, truth, reads=0) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reads": 3}, "even number"),
        ({"reads": -2}, "cannot simulate"),
        ({"length": 0}, "length of a read"),
        ({"length": 500}, "raise --fragment-length"),
        ({"length": 2001, "paired": False}, "at most 2000 bases in a row"),
        ({"fragment_length": 10**30}, "lower --fragment-length"),
        ({"fragment_sd": -1}, "--fragment-sd"),
        ({"indel_rate": float("nan")}, "from 0 to 1"),
        ({"contigs": "DELTA"}, "no contig"),
        ({"second_fastq": "2.fq", "paired": False}, "second reads of pairs"),
        ({"second_fastq": "./1.fq"}, "its own file"),
        ({"format": "bam"}, "are TAG"),
    ],
)
def test_bad_usage_leaves_no_output(tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(tagfmt.UsageError, match=message):
        tagfmt.simulate(GRAPH, "truth.tag", fastq="1.fq", **options)
    assert names_in(tmp_path) == []
