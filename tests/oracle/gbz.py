"""A writer of GBZ, versions 1 to 3.

A *side* is a node in one direction, `2 * id + is_reverse`. Side 0 is where paths start and end.
"""

import struct
import sys
from collections import Counter
from itertools import groupby
from typing import NamedTuple

import numpy as np

from .gam import varint

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

GBZ_MAGIC, GBWT_MAGIC, METADATA_MAGIC, GRAPH_MAGIC = 0x205A4247, 0x6B376B37, 0x6B375E7A, 0x6B3764AF
GBWT_VERSIONS, GRAPH_VERSIONS = {1: 5, 2: 5, 3: 6}, {1: 3, 2: 4, 3: 4}
BIDIRECTIONAL, HAS_METADATA, PORTABLE_GBWT = 1, 2, 4
HAS_TRANSLATION, PORTABLE_GRAPH = 1, 2
HAS_ALL_NAMES = 7
MANY_EDGES = 255
BATCH = 1 << 20
"""Items handled at once, where each takes tens of bytes on the way. A multiple of 8."""


class Strings(NamedTuple):
    """Strings laid end to end, so that millions need not be Python objects."""

    starts: np.ndarray
    data: bytes

    @classmethod
    def of(cls, items):
        items = [item.encode() if isinstance(item, str) else item for item in items]
        return cls(np.cumsum([0, *map(len, items)])[:-1], b"".join(items))


class Record(NamedTuple):
    edges: list
    """For each side that follows, `(side, visits that reach it from lower sides)`."""
    body: bytes


def encode_gbz(nodes, paths, *, version=1, segments=None, tags=None, reference_samples=None):
    """Return a GBZ file. As in any GBZ, nodes that no path visits are left out.

    `nodes` maps ID to bases. `paths` lists `(sample, phase, contig, fragment, steps)`, a step being
    `(node_id, is_reverse)`. `segments` lists `(name, first_node_id)` in order of ID.
    `reference_samples` is a list of names, or the tag's own text.
    """
    walks = [[2 * node + is_reverse for node, is_reverse in path[4]] for path in paths]
    records = bwt_records(walks)
    visited = {side // 2 for side in records if side}
    ids = range(min(visited, default=1), max(visited, default=0) + 1)
    sides = [0, *range(2 * ids.start, 2 * ids.stop)] if paths else []
    bwt = Strings.of(encode_record(records.get(side, Record([], b""))) for side in sides)
    sequences = Strings.of(nodes[node] if node in visited else "" for node in ids)
    names, steps = [path[:4] for path in paths], sum(map(len, walks))
    table = None
    if segments:
        segment_names, first_nodes = zip(*segments, strict=True)
        table = translation(Strings.of(segment_names), first_nodes, max(nodes) + 1)
    return (
        gbz_header(version, tags)
        + gbwt(version, bwt, ids.start, names, steps, reference_samples)
        + graph(version, sequences, len(visited), table)
    )


# The BWT


def bwt_records(walks):
    """Return the record of each side that is visited, given each path as a sequence of sides."""
    if not walks:
        return {}
    sides = np.concatenate([part for walk in walks for part in _both_ways(walk)])
    order = _visit_order(sides)
    visited, firsts = np.unique(sides[order], return_index=True)
    successors = np.split(np.roll(sides, -1)[order], firsts[1:])
    records, arrivals = {}, Counter()
    for side, following in zip(visited.tolist(), map(np.ndarray.tolist, successors), strict=True):
        targets = sorted(set(following))
        # Nothing goes on from a path's end, and vg puts 0 there rather than a count.
        edges = [(target, arrivals[target] if target else 0) for target in targets]
        records[side] = Record(edges, _body(following, targets))
        arrivals.update(following)
    return records


def encode_record(record):
    encoded, previous = varint(len(record.edges)), 0
    for target, arrivals in record.edges:
        encoded += varint(target - previous) + varint(arrivals)
        previous = target
    return encoded + record.body


def _both_ways(walk):
    walk = np.asarray(walk, np.int64)
    return [0], walk, [0], walk[::-1] ^ 1


def _visit_order(sides):
    """Sort visits by their side, then by the side before, and so on back to their path's number.

    Each round doubles how far back the ranks have looked.
    """
    places, is_start = np.arange(len(sides)), sides == 0
    earlier = np.where(is_start, places, places - 1)
    keys = np.where(is_start, places - len(sides), sides)
    while True:
        distinct, ranks = np.unique(keys, return_inverse=True)
        if len(distinct) == len(sides):
            return np.argsort(ranks)
        keys, earlier = ranks * len(sides) + ranks[earlier], earlier[earlier]


def _body(following, targets):
    edge_to = {target: edge for edge, target in enumerate(targets)}
    return b"".join(
        _run(edge_to[target], len(list(run)), len(targets)) for target, run in groupby(following)
    )


def _run(edge, length, edges):
    if edges >= MANY_EDGES:
        return varint(edge) + varint(length - 1)
    longest = 256 // edges
    first_byte = bytes([edge + edges * (min(length, longest) - 1)])
    return first_byte + (varint(length - longest) if length >= longest else b"")


# The parts of the file


def gbz_header(version, tags=None):
    return struct.pack("<IIQ", GBZ_MAGIC, version, 0) + _tags({"source": "oracle", **(tags or {})})


def gbwt(version, bwt, first_node, names, steps, reference_samples=None):
    """`bwt` has the record of side 0, and then of every side from `first_node` on."""
    tags = {"source": "oracle"}
    if reference_samples is not None:
        is_text = isinstance(reference_samples, str)
        tags["reference_samples"] = reference_samples if is_text else " ".join(reference_samples)
    offset = 2 * first_node - 1 if len(bwt.starts) > 1 else 0
    flags = BIDIRECTIONAL | HAS_METADATA | PORTABLE_GBWT
    no_document_samples = _words(0)
    metadata = _metadata(names)
    parts = [
        struct.pack("<II", GBWT_MAGIC, GBWT_VERSIONS[version]),
        _words(2 * len(names), 2 * (steps + len(names)), offset, offset + len(bwt.starts), flags),
        _tags(tags),
        _sparse_vector(bwt.starts, len(bwt.data)),
        _byte_vector(_compressed(bwt.data) if version >= 3 else bwt.data),
        no_document_samples,
        _words(len(metadata) // 8),
        metadata,
    ]
    return b"".join(parts)


def graph(version, sequences, node_count, table=None):
    flags = PORTABLE_GRAPH | (HAS_TRANSLATION if table else 0)
    parts = [
        struct.pack("<IIQQ", GRAPH_MAGIC, GRAPH_VERSIONS[version], node_count, flags),
        _compressed_string_array(sequences) if version >= 2 else _string_array(sequences),
        table or translation(Strings.of([]), [], 0),
    ]
    return b"".join(parts)


def translation(names, first_nodes, node_limit):
    return _string_array(names) + _sparse_vector(first_nodes, node_limit)


def _metadata(names):
    samples = _numbered(name[0] for name in names)
    contigs = _numbered(name[2] for name in names)
    haplotypes = {name[:2] for name in names}
    flags = HAS_ALL_NAMES if names else 0
    parts = [
        struct.pack("<II", METADATA_MAGIC, 2),
        _words(len(samples), len(haplotypes), len(contigs), flags, len(names)),
        *(
            struct.pack("<IIII", samples[sample], contigs[contig], phase, fragment)
            for sample, phase, contig, fragment in names
        ),
        _dictionary(samples),
        _dictionary(contigs),
    ]
    return b"".join(parts)


def _numbered(names):
    return {name: number for number, name in enumerate(dict.fromkeys(names))}


def _dictionary(numbers):
    in_order = [numbers[name] for name in sorted(numbers)]
    return _string_array(Strings.of(numbers)) + _integer_vector(in_order, _width(len(numbers)))


def _tags(tags):
    return _string_array(Strings.of(text for pair in tags.items() for text in pair))


# Strings, vectors and bits


def _string_array(strings):
    alphabet = bytes(byte for byte in range(256) if byte in strings.data)
    codes = strings.data.translate(bytes.maketrans(alphabet, bytes(range(len(alphabet)))))
    packed = _integer_vector(np.frombuffer(codes, np.uint8), _width(len(alphabet)))
    return _string_index(strings) + _byte_vector(alphabet) + packed


def _compressed_string_array(strings):
    data = _byte_vector(_compressed(strings.data))
    return _string_index(strings) + _words(len(strings.data)) + data


def _string_index(strings):
    return _sparse_vector(strings.starts, int(strings.starts[-1]) + 1 if len(strings.starts) else 0)


def _compressed(data):
    """A frame that does not say how large its content is, as vg's do not."""
    return zstd.compress(data, options={zstd.CompressionParameter.content_size_flag: 0})


def _sparse_vector(values, limit):
    values = np.asarray(values, np.int64)
    low_width = max((limit // max(len(values), 1)).bit_length() - 1, 1)
    buckets = -(-limit >> low_width)
    high = np.zeros(len(values) + buckets, np.uint8)
    for first in range(0, len(values), BATCH):
        batch = values[first : first + BATCH]
        high[(batch >> low_width) + np.arange(first, first + len(batch))] = 1
    no_indexes = _words(0, 0, 0)
    low = _integer_vector(values, low_width)
    return _words(limit, len(values)) + _bits(high, 1) + no_indexes + low


def _integer_vector(values, width):
    return _words(len(values), width) + _bits(values, width)


def _bits(values, width):
    """The lowest `width` bits of each value."""
    packed = []
    for first in range(0, len(values), BATCH):
        batch = np.asarray(values[first : first + BATCH])
        bits = np.stack([(batch >> bit & 1).astype(np.uint8) for bit in range(width)], axis=1)
        packed.append(np.packbits(bits, bitorder="little").tobytes())
    data, count = b"".join(packed), len(values) * width
    return _words(count, -(-count // 64)) + data + _padding(data)


def _width(count):
    return max(count - 1, 1).bit_length()


def _byte_vector(data):
    return b"".join([_words(len(data)), data, _padding(data)])


def _padding(data):
    return bytes(-len(data) % 8)


def _words(*values):
    return struct.pack(f"<{len(values)}Q", *values)
