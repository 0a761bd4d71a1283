"""Each processor's code gives the same bytes, and numbers survive being read and written fast."""

import random

import pytest

import tagfmt
from benchmarks import hard_graph
from tests import generate
from tests.checks import assert_same_lines
from tests.files import Reference, record_lines, tabs, write_lines
from tests.tools import run

WIDTHS = (0, 16, 32)


def output_at_each_width(*arguments, stdin=b""):
    results = [
        run(*arguments, "--no-PG", stdin=stdin, variables={"TAGFMT_VECTOR_BYTES": str(width)})
        for width in WIDTHS
    ]
    assert [result.returncode for result in results] == [0] * len(WIDTHS), results[0].stderr
    assert len({result.stdout for result in results}) == 1
    return results[0].stdout


def test_reads_of_every_length_go_to_bam_and_back(tmp_path):
    rng = random.Random(1)
    bases = "".join(rng.choices("ACGT" * 12 + "acgtNRY", k=300))
    graph = Reference.write(tmp_path / "ref.fa", {"c": bases}).path
    lines = []
    for length in range(1, 140):
        seq = "".join(rng.choice([base.upper()] * 30 + list("ACGTNK")) for base in bases[:length])
        fields = f"XA:Z:{'x' * (length % 40)}S XS:i:{length} OQ:Z:{generate.qualities(rng, length)}"
        place = f"1:0:{length}:{'+-'[length % 3 == 0]} 9 {length}M"
        lines.append(tabs(f"{'r' * length} * 0 {place} * {seq} {'5' * length} {fields}"))
    path = write_lines(tmp_path / "in.tag", lines)
    bam = output_at_each_width("convert", path, "-g", graph, "-O", "bam")
    back = output_at_each_width("convert", "-", "-g", graph, "--keep-tags", stdin=bam)
    tagfmt.normalize(path, tmp_path / "canonical.tag", graph=graph)
    assert_same_lines(back.decode().splitlines()[-139:], record_lines(tmp_path / "canonical.tag"))


def test_alleles_are_realigned_alike(tmp_path):
    graph = write_lines(tmp_path / "graph.gfa", hard_graph.gfa_lines())
    reads = tmp_path / "reads.tag"
    tagfmt.simulate(graph, reads, contigs="H0", reads=4000, indel_rate=0.01)
    sam = output_at_each_width("convert", reads, "-g", graph, "-O", "sam")
    assert sam.count(b"\tgp:Z:") > 500


def test_numbers_of_every_size_are_printed_as_they_were_read(tmp_path):
    numbers = [n for power in range(19) for n in (10**power - 1, 10**power, 10**power + 7)]
    numbers += [random.Random(bits).getrandbits(bits) for bits in range(1, 62)]
    lines = [tabs(f"r{at} * 0 {n}:{n}:1:- 9 1= * A *") for at, n in enumerate(numbers)]
    tagfmt.normalize(write_lines(tmp_path / "in.tag", lines), tmp_path / "out.tag")
    assert_same_lines(record_lines(tmp_path / "out.tag"), lines)


@pytest.mark.parametrize(
    ("sequence", "is_number"),
    [(2**63 - 1, True), (2**63, False), (2**64 + 1, False), ("0" * 30 + "1", True)]
    + [("1234567" + byte, False) for byte in "/;?@ "],
)
def test_an_id_is_a_number_of_up_to_63_bits(sequence, is_number):
    line = f"r\t*\t0\t{sequence}:0:1:-\t9\t1=\t*\tA\t*"
    if is_number:
        assert tagfmt.Alignment.parse(line).path[0].sequence == int(sequence)
    else:
        with pytest.raises(tagfmt.DataError, match="PATH"):
            tagfmt.Alignment.parse(line)
