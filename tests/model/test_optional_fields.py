"""Typed optional fields, and the graph base under each base of a read."""

import random
from dataclasses import replace

import pytest

import tagfmt
from tagfmt import Alignment
from tests import generate, oracle
from tests.files import tabs
from tests.oracle import flags
from tests.oracle.sequences import columns

UNMAPPED = tabs("r * 4 * * * * ACGT *")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("A:q", "q"),
        ("i:-12", -12),
        ("i:+4294967295", 2**32 - 1),
        ("f:2", 2.0),
        ("f:-1.5e-3", -0.0015),
        ("Z:a b:c", "a b:c"),
        ("Z:12", "12"),
        ("Z:", ""),
        ("H:1AE3", b"\x1a\xe3"),
        ("B:c,-1,2", (-1, 2)),
        ("B:f,0.5,2", (0.5, 2.0)),
        ("B:C", ()),
    ],
)
def test_a_field_has_the_type_that_it_declares(text, value):
    assert repr(Alignment.parse(f"{UNMAPPED}\tXX:{text}").tags["XX"]) == repr(value)


def test_tags_are_a_read_only_mapping_in_the_order_written():
    tags = Alignment.parse(f"{UNMAPPED}\tZZ:i:1\tAA:i:2").tags
    assert list(tags.items()) == [("ZZ", 1), ("AA", 2)]
    assert tags.get("RG") is None
    with pytest.raises(TypeError):
        tags["ZZ"] = 3
    assert not Alignment.parse(UNMAPPED).tags


@pytest.mark.parametrize("field", ["XX:i:one", "XX:f:", "XX:H:ABC", "XX:B:c,x", "XX:Q:1", "XX"])
def test_a_malformed_field_is_a_data_error(field):
    with pytest.raises(tagfmt.DataError):
        dict(Alignment.parse(f"{UNMAPPED}\t{field}").tags)


def test_graph_bases_follow_seq():
    alignment = Alignment.parse(tabs("r * 0 7:5:2:+,2:0:2:- 60 3H1S2=1I1X1= * ACGTAC *"))
    expected = [None, (7, 5, "+"), (7, 6, "+"), None, (2, 1, "-"), (2, 0, "-")]
    assert list(alignment.graph_bases()) == expected
    assert list(Alignment.parse(UNMAPPED).graph_bases()) == [None] * 4


def test_graph_bases_agree_with_the_oracle_in_any_spelling(ref):
    rng = random.Random(1)
    for _ in range(200):
        record = generate.respelled(rng, generate.alignment(rng, ref.graph), ref.graph)
        found = list(Alignment.parse(str(record)).graph_bases())
        forward = replace(record, flags=record.flags & ~flags.REVERSE)
        ops, placed = columns(record.cigar), oracle.base_map(forward)
        clipped = len(ops) - len(ops.lstrip("H"))
        assert found == [placed.get(clipped + at) for at in range(len(record.seq))]
