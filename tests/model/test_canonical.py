import pytest
from hypothesis import given
from hypothesis import strategies as st

import tagfmt
from tests import generate, oracle
from tests.files import tabs

rngs = st.randoms(use_true_random=True)


@pytest.fixture(scope="module")
def graph(masked_ref):
    return tagfmt.SideGraph.load(masked_ref.path)


def canonical(record, graph=None):
    return str(tagfmt.Alignment.parse(str(record)).canonical(graph))


SPELLINGS = {
    "one tuple is always minus": (
        "r * 0 1:0:4:+ 9 1X3= * AACG 1234",
        "r * 16 1:0:4:- 9 3=1X * CGTT 4321",
    ),
    "a rising path stays plus": (
        "r * 0 1:10:2:+,1:20:2:+ 9 4= * AACG *",
        "r * 0 1:10:2:+,1:20:2:+ 9 4= * AACG *",
    ),
    "a falling path turns": (
        "r * 16 1:20:2:-,1:10:2:- 9 4= * AACG *",
        "r * 0 1:10:2:+,1:20:2:+ 9 4= * CGTT *",
    ),
    "merging comes before orienting": (
        "r * 0 1:0:2:+,1:2:2:+ 9 2=2= * AACG *",
        "r * 16 1:0:4:- 9 4= * CGTT *",
    ),
    "minus tuples merge downwards": (
        "r * 0 1:2:2:-,7:0:0:+,1:0:2:- 9 4= * AACG *",
        "r * 0 1:0:4:- 9 4= * AACG *",
    ),
    "minus tuples do not merge upwards": (
        "r * 0 1:0:2:-,1:2:2:- 9 4= * AACG *",
        "r * 0 1:0:2:-,1:2:2:- 9 4= * AACG *",
    ),
    "ids compare as numbers": (
        "r * 0 10:0:2:+,9:0:2:+ 9 4= * AACG *",
        "r * 16 9:0:2:-,10:0:2:- 9 4= * CGTT *",
    ),
    "the extreme ids": (
        "r * 0 9223372036854775807:0:2:+,0:0:2:+ 9 4= * AACG *",
        "r * 16 0:0:2:-,9223372036854775807:0:2:- 9 4= * CGTT *",
    ),
    "a hairpin takes the sequenced orientation": (
        "r * 16 1:0:2:+,1:0:2:- 9 1X3= * AACG 1234",
        "r * 0 1:0:2:+,1:0:2:- 9 3=1X * CGTT 4321",
    ),
    "D and N leave the path": (
        "r * 0 1:0:10:+ 9 1=2D2=4N1= * AACG *",
        "r * 0 1:0:1:+,1:3:2:+,1:9:1:+ 9 4= * AACG *",
    ),
    "deletions at the ends go": (
        "r * 0 1:0:7:- 9 1D4=2D * AACG *",
        "r * 0 1:2:4:- 9 4= * AACG *",
    ),
    "insertions at the ends are clips": (
        "r * 0 1:0:1:- 9 2H1S1I1=1I * AACG *",
        "r * 0 1:0:1:- 9 2H2S1=1S * AACG *",
    ),
    "ambiguity codes are complemented": (
        "r * 0 1:0:11:+ 9 11X * RYKMBVDHswn *",
        "r * 16 1:0:11:- 9 11X * NWSDHBVKMRY *",
    ),
    "an unmapped read is as sequenced": (
        "r * 20 * 0 * * AACG 1234",
        "r * 4 * * * * CGTT 4321",
    ),
    "a lone read has no pair flags": (
        "r 0 3818 1:0:4:- 9 4= * AACG *",
        "r * 1536 1:0:4:- 9 4= * AACG *",
    ),
}


@pytest.mark.parametrize(("written", "expected"), SPELLINGS.values(), ids=SPELLINGS)
def test_worked_example(written, expected):
    assert canonical(tabs(written)) == tabs(expected)
    assert str(oracle.canonical(oracle.Record.parse(tabs(written)))) == tabs(expected)


@given(rng=rngs)
def test_canonical_form_is_idempotent(masked_ref, graph, rng):
    record = generate.respelled(rng, generate.alignment(rng, masked_ref.graph), masked_ref.graph)
    once = canonical(record, graph)
    assert canonical(once, graph) == once
    assert canonical(once) == once


@given(rng=rngs)
def test_every_spelling_has_the_same_canonical_form(masked_ref, graph, rng):
    record = generate.alignment(rng, masked_ref.graph)
    for _ in range(5):
        assert canonical(generate.respelled(rng, record, masked_ref.graph), graph) == str(record)
        without_m = generate.respelled(rng, record, masked_ref.graph, use_m=False)
        assert canonical(without_m) == str(record)


@given(rng=rngs)
def test_canonical_form_keeps_the_base_map_and_obeys_the_rules(masked_ref, graph, rng):
    record = generate.respelled(rng, generate.alignment(rng, masked_ref.graph), masked_ref.graph)
    result = oracle.Record.parse(canonical(record, graph))
    assert oracle.base_map(result) == oracle.base_map(record)
    assert oracle.record_breaches(result, masked_ref.graph) == []


def test_masked_bases_match_and_ambiguous_ones_never_do(masked_ref, graph):
    seq = oracle.reverse_complement(masked_ref.bases(2, 67, 76).upper())
    result = canonical(tabs(f"r * 0 2:67:9:- 9 9= * {seq} *"), graph)
    assert result.split("\t")[5] == "2=4X3="


def test_m_is_an_error_without_a_graph():
    with pytest.raises(tagfmt.DataError, match="graph"):
        canonical(tabs("r * 0 1:0:4:- 9 4M * AACG *"))
