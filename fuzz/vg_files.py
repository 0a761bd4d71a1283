"""Seeds in vg's formats, and damage to GAM that keeps its sizes right."""

import gzip
from random import Random

from fuzz.mutations import mutate_bytes, nearby_or_extreme
from fuzz.seeds import fixture
from tests.oracle import gam
from tests.oracle.gbz import encode_gbz
from tests.oracle.gfa import Gfa

Field = tuple[int, int | bytes]
"""A key, and a number or the bytes after a size."""

_FIXED_SIZES = {1: 8, 5: 4}


def gbz_seeds() -> list[bytes]:
    """Of fixtures/graph.gfa: vg's own, and each version with a table of segments."""
    nodes = Gfa.parse(fixture("graph.gfa").decode().splitlines()).graph
    steps = [(node, False) for node in nodes]
    paths = [("REF", 0, "chr1", 0, steps), ("BETA", 1, "x", 9, [(9, True), *steps[3:12] * 2])]
    options = {
        "segments": [(f"s{node}", node) for node in nodes if node % 3 == 1],
        "tags": {"pggname": "a", "subgraph": "a,b"},
        "reference_samples": ["REF"],
    }
    made = (encode_gbz(nodes, paths, version=each, **options) for each in (1, 2, 3))
    return [fixture("giraffe/graph.gbz"), *made]


def gam_seeds() -> list[bytes]:
    real = _items(gzip.decompress(fixture("giraffe/reads.gam")))
    real = [each for each in real if each.startswith(b"\n")]
    first = gam.mapping(1, 2, name="1", edits=[(5, 5), (1, 2, "NN"), (3, 0), (4, 4), (0, 3, "ACG")])
    piece = gam.alignment(path=[gam.mapping(4, 0, True, edits=[(0, 11), (3, 3, "NNN")])])
    notes = {"tags": "SA:Z:x XB:B:c,1 MM:Z:C+m;", "support": "2", "supplementary": True}
    made = [
        gam.alignment(name="a", path=[first], supplementary=[piece], quality=b"\x7f" * 14),
        gam.alignment(name="a", path=[gam.mapping(2)], query_position=20, annotation=notes),
        gam.alignment(name="b", sequence="ACGT", read_group="ID:1 PL:x", sample_name="s"),
    ]
    return [
        *(gam.group(real[at : at + 2]) for at in range(0, 40, 2)),
        gam.group(made),
        gam.group([b"{}"], b"PARAMS_JSON") + gam.group(made[::-1], None),
    ]


def mutate_gam(rng: Random, data: bytes, other: bytes) -> bytes:
    items = _items(data)
    if len(items) < 2 or rng.random() < 0.15:
        return mutate_bytes(rng, data, other)
    at = rng.randrange(1, len(items))
    items[at] = _mutate_message(rng, items[at], rng.choice(_items(other) or items))
    return gam.group(items, None)


def _mutate_message(rng: Random, message: bytes, donor: bytes) -> bytes:
    fields = _fields(message)
    if not fields or rng.random() < 0.1:
        return mutate_bytes(rng, message, donor)
    at = rng.randrange(len(fields))
    key, value = fields[at]
    if rng.random() < 0.2:
        borrowed = rng.choice(_fields(donor) or fields)
        fields[at : at + 1] = rng.choice(([], [fields[at]] * 2, [fields[at], borrowed]))
    elif isinstance(value, int):
        fields[at] = key, nearby_or_extreme(rng, value)
    else:
        fields[at] = key, _mutate_message(rng, value, donor)
    return b"".join(
        gam.varint(key) + value if key & 7 in _FIXED_SIZES else gam.field(key >> 3, value)
        for key, value in fields
    )


def _take_varint(data: bytes, at: int) -> tuple[int, int]:
    end = next((end for end in range(at, min(at + 10, len(data))) if data[end] < 128), at) + 1
    return sum((byte & 127) << 7 * place for place, byte in enumerate(data[at:end])), end


def _items(groups: bytes) -> list[bytes]:
    items, at, left = [], 0, 0
    while at < len(groups):
        number, at = _take_varint(groups, at)
        if left:
            items.append(groups[at : at + number])
        at, left = (at + number, left - 1) if left else (at, number)
    return items


def _fields(message: bytes) -> list[Field]:
    """None for what is no message, such as a string."""
    fields: list[Field] = []
    at = 0
    while at < len(message):
        key, at = _take_varint(message, at)
        number, at = (
            (_FIXED_SIZES[key & 7], at) if key & 7 in _FIXED_SIZES else _take_varint(message, at)
        )
        fields.append((key, message[at : at + number] if key & 7 else number))
        at += number if key & 7 else 0
    return fields if at == len(message) else []
