"""MM and ML, decoded."""

import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tagfmt import Alignment
from tests import generate, oracle
from tests.files import record_lines, tabs, write_lines
from tests.oracle import flags
from tests.oracle.gaf import as_sequenced
from tests.oracle.sequences import reverse_complement


def decoded(fields, seq="ACCGTCGN"):
    calls = Alignment.parse(tabs(f"r * 4 * * * * {seq} * {fields}")).modified_bases()
    return [(call.position, call.base, call.strand, call.code, call.probability) for call in calls]


def chance(scaled):
    return (scaled + 0.5) / 256


def test_calls_are_in_order_of_position_then_of_appearance():
    assert decoded("MM:Z:N+n,7;C+mh?,1,0;G-m.,0;C+76792,1; ML:B:C,0,1,2,3,4,5,255 MN:i:8") == [
        (2, "C", "+", "m", chance(1)),
        (2, "C", "+", "h", chance(2)),
        (2, "C", "+", "76792", chance(255)),
        (3, "G", "-", "m", chance(5)),
        (5, "C", "+", "m", chance(3)),
        (5, "C", "+", "h", chance(4)),
        (7, "N", "+", "n", chance(0)),
    ]


def test_without_ml_there_is_no_probability():
    assert decoded("MM:Z:C+m,0;") == [(1, "C", "+", "m", None)]


def test_uracil_is_counted_where_seq_has_thymine():
    assert [call[0] for call in decoded("MM:Z:U+17802,0;")] == [4]


@pytest.mark.parametrize("fields", ["", "MM:Z:", "MM:Z:C+m;", "MM:Z:C+m?; ML:B:C"])
def test_a_read_may_have_no_calls(fields):
    assert decoded(fields) == []


@pytest.mark.parametrize(
    ("fields", "culprit"),
    [
        ("MM:Z:C+m,0; MN:i:9", "MN"),
        ("MM:Z:C+m,0,0; ML:B:C,1", "ML"),
        ("MM:Z:C+m,0; ML:B:C,1,2", "ML"),
        ("MM:Z:C+mh,0; ML:B:C,1", "ML"),
        ("MM:Z:C+m,0; ML:i:1", "ML"),
        ("MM:Z:C+m,3;", "MM"),
        ("MM:Z:N+n,8;", "MM"),
        ("MM:Z:C+m,-1;", "MM"),
        ("MM:Z:Cm,0;", "MM"),
        ("MM:i:3", "MM"),
    ],
)
def test_fields_that_do_not_fit_are_refused(fields, culprit):
    with pytest.raises(tagfmt.DataError, match=culprit):
        decoded(fields)


@given(seed=st.integers(0, 2**32))
def test_a_call_keeps_its_read_and_graph_position_either_way_up(ref, seed):
    rng = random.Random(seed)
    record = generate.alignment(rng, ref.graph)
    record = replace(record, cigar=tuple(run for run in record.cigar if run[1] != "H"))
    seq, placed = as_sequenced(record)[0], oracle.base_map(record)
    skips, skipped, expected = "", 0, []
    for at in (at for at, base in enumerate(seq) if base == "C"):
        if rng.random() < 0.6:
            skips, skipped = f"{skips},{skipped}", 0
            expected.append((at, placed.get(at)))
        else:
            skipped += 1
    for spelling in (record, record.turned()):
        calls = Alignment.parse(f"{spelling}\tMM:Z:C+m{skips};").modified_bases()
        assert [(call.position, call.graph_base) for call in calls] == expected


def as_table(alignment):
    """Return the calls as the expected output of hts-specs lays them out."""
    seq = reverse_complement(alignment.seq) if alignment.is_reverse else alignment.seq
    rows = [[base, reverse_complement(base)] for base in seq]
    for call in alignment.modified_bases():
        assert call.base == seq[call.position]
        code = f"({call.code})" if call.code.isdecimal() else call.code
        rows[call.position][call.strand == "-"] += f"{code}{int(100 * call.probability)}"
    return "\n".join(map("\t".join, rows))


def laid_on_the_graph(name, sam_line):
    """Return a TAG line with the strand, bases and fields of a SAM line."""
    _, bits, *_, seq, _, fields = sam_line.split("\t", 11)
    return tabs(f"{name} * {bits} 1:9:{len(seq)}:+ 60 {len(seq)}M * {seq} * {fields}")


@pytest.mark.parametrize("case", ["chebi", "double", "explicit", "multi", "orient"])
@pytest.mark.parametrize(
    "route", ["as written", "tag", "tag sam tag", "aligned", "aligned bam tag"]
)
def test_the_cases_of_hts_specs(real_data, ref, tmp_path, case, route):
    path = real_data / "hts-specs" / "mods" / f"MM-{case}.sam"
    expected = path.with_suffix(".txt").read_text().strip().split("\n\n")
    lines = [laid_on_the_graph(f"r{at}", line) for at, line in enumerate(record_lines(path))]
    if route != "as written":
        if route.startswith("aligned"):
            path = write_lines(tmp_path / "in.tag", lines)
        for at, step in enumerate(route.replace("aligned", "tag").split()):
            source, path = path, tmp_path / f"{at}.{step}"
            tagfmt.convert(source, path, graph=ref.path, keep_tags=True)
        lines = record_lines(path)
        is_mapped = [not oracle.Record.parse(line).has(flags.UNMAPPED) for line in lines]
        assert is_mapped == [route.startswith("aligned")] * len(expected)
    assert [as_table(Alignment.parse(line)) for line in lines] == expected
