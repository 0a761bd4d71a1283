"""Ultima's QUAL, tp and t0, decoded to the errors of each homopolymer."""

import re

import pytest

import tagfmt
from tagfmt import Alignment
from tests.files import CHECKOUT, record_lines, tabs, write_lines
from tests.oracle.sequences import reverse_complement

# Phred 10, 20, 30 and 40 are + 5 ? and I.
SEQ, QUAL, TP, T0 = "GGACCCTTTT", "55?+I+5??5", [-1, -1, 1, 1, -2, 1, 2, -1, -1, 2], "++5???IIII"
EXPECTED = [
    (0, "G", 2, {1: 0.02}, 0.1),
    (2, "A", 1, {2: 0.001}, 0.01),
    (3, "C", 3, {4: 0.2, 1: 0.0001}, 0.001),
    (6, "T", 4, {6: 0.02, 3: 0.002}, 0.0001),
]
PHRED_ROUNDING = 10**0.05 - 1


def unmapped(seq, qual, fields):
    return Alignment.parse(tabs(f"r * 4 * * * * {seq} {qual} {fields}"))


def flow_fields(step=1):
    return f"tp:B:c,{','.join(map(str, TP[::step]))} t0:Z:{T0[::step]}"


def assert_decodes_as_expected(alignment, header=None):
    found = alignment.homopolymers(header)
    assert [(run.position, run.base, run.length) for run in found] == [e[:3] for e in EXPECTED]
    for run, (*_, errors, missed_flow) in zip(found, EXPECTED, strict=True):
        assert dict(run.errors) == pytest.approx(errors)
        assert run.missed_flow == pytest.approx(missed_flow)


def test_the_two_halves_of_an_error_are_added():
    assert_decodes_as_expected(unmapped(SEQ, QUAL, flow_fields()))


def test_a_zero_in_tp_is_no_error_and_t0_is_optional():
    [run] = unmapped("AAA", "5I5", "tp:B:c,1,0,1").homopolymers()
    assert dict(run.errors) == pytest.approx({4: 0.02})
    assert run.missed_flow is None


@pytest.mark.parametrize(
    ("qual", "fields"),
    [("555", "tp:B:c,1,1"), ("555", "tp:B:c,1,0,1 t0:Z:5"), ("*", "tp:B:c,1,0,1")],
)
def test_fields_that_do_not_fit_are_refused(qual, fields):
    with pytest.raises(tagfmt.DataError):
        unmapped("AAA", qual, fields).homopolymers()


@pytest.mark.parametrize("order", ["reference", "synthesis"])
@pytest.mark.parametrize("is_reverse", [False, True])
@pytest.mark.parametrize("cigar", ["10M", "5M20N5M"], ids=["turned", "not turned"])
def test_the_errors_are_the_same_after_a_trip_through_tag(ref, tmp_path, cigar, is_reverse, order):
    seq, qual = (reverse_complement(SEQ), QUAL[::-1]) if is_reverse else (SEQ, QUAL)
    fields = flow_fields(-1 if is_reverse and order == "reference" else 1)
    line = f"r {16 * is_reverse} chr1 5 60 {cigar} * 0 0 {seq} {qual} RG:Z:u {fields}"
    lines = [*ref.sam_header, tabs(f"@RG ID:u PL:ULTIMA tp:{order}"), tabs(line)]
    sam = write_lines(tmp_path / "in.sam", lines)
    tagfmt.convert(sam, tmp_path / "out.tag", graph=ref.path, keep_tags=True)
    with tagfmt.open(tmp_path / "out.tag") as reader:
        [alignment] = reader
        assert_decodes_as_expected(alignment, reader.header)


@pytest.fixture(scope="module")
def specification():
    path = CHECKOUT.parent / "shared" / "specs" / "ultima.txt"
    if not path.exists():
        pytest.skip(f"{path} is absent: the specification is not kept in the checkout")
    return path.read_text(encoding="utf-8")


@pytest.fixture(params=["as written", "through TAG"])
def decode(request, ref, tmp_path):
    def decode(seq, qual, fields):
        if request.param == "as written":
            return unmapped(seq, qual, fields).homopolymers()
        line = tabs(f"r 0 chr1 5 60 {len(seq)}M * 0 0 {seq} {qual} {fields}")
        sam = write_lines(tmp_path / "in.sam", [*ref.sam_header, line])
        tagfmt.convert(sam, tmp_path / "out.tag", graph=ref.path, keep_tags=True)
        return Alignment.parse(*record_lines(tmp_path / "out.tag")).homopolymers()

    return decode


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_the_worked_examples_of_tp(specification, decode, number):
    pattern = rf"Example ?{number}\n(.*?)Bases\tQUAL\ttp\n(\w+)\t(\S+)\t([^\n]+)"
    table, seq, qual, tp = re.search(pattern, specification, re.DOTALL).groups()
    chances = {int(n): float(p) for n, p in re.findall(r"^(\d+)\t(0\.\d+)$", table, re.MULTILINE)}
    del chances[len(seq)]
    with_room = sorted(chances, key=chances.get, reverse=True)[: (len(seq) + 1) // 2]
    [run] = decode(seq, qual, f"tp:B:c,{tp.replace(' ', '')}")
    assert (run.position, run.base, run.length) == (0, seq[0], len(seq))
    expected = {length: chances[length] for length in with_room}
    assert dict(run.errors) == pytest.approx(expected, rel=PHRED_ROUNDING)


def test_the_worked_example_of_t0(specification, decode):
    seq, t0 = re.search(r"\*\*([ACGT]{4,})\*\*.*\*\*([.+]{4,})\*\*", specification).groups()
    runs = decode(seq, "I" * len(seq), f"tp:B:c{',0' * len(seq)} t0:Z:{t0}")
    assert "".join(run.base * run.length for run in runs) == seq
    assert [run.missed_flow for run in runs] == pytest.approx([0.05, 0.1, 0.1], rel=PHRED_ROUNDING)
