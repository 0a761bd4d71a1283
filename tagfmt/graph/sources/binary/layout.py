"""A graph's arrays as they are in memory, so that a file of them can be mapped and used at once.

docs/graphs.md describes the layout.
"""

import json
import re
import struct
from collections.abc import Iterator
from typing import Any

import deflate

from tagfmt.errors import DataError
from tagfmt.graph.store import LONGEST, Contig, Graph, Walk
from tagfmt.io.stream import Data
from tagfmt.model.sequences import Sequences

BINARY_MAGIC = b"TAGGRAPH"
VERSION = 1

_HEAD = struct.Struct("<8sIIQ")  # magic, version, and the directory's CRC and size
_ALIGNMENT = 8


def encode_binary(graph: Graph) -> Iterator[Data]:
    arrays: list[Data] = []
    size = 0

    def place(array: Data | None) -> list[int] | None:
        nonlocal size
        if array is None:
            return None
        start = size
        arrays.extend((array, bytes(-len(array) % _ALIGNMENT)))
        size += len(array) + len(arrays[-1])
        return [start, len(array)]

    ids = graph.sequences.ids
    directory = {
        "digest": graph.digest,
        "ids": ids if isinstance(ids, int) else place(ids),
        "starts": place(graph.sequences.starts),
        "bases": place(graph.sequences.bases),
        "joins": place(graph.joins),
        "segment_names": place(graph.name_lines),
        "contigs": [
            {
                "name": contig.name,
                "length": contig.length,
                "is_default": contig.is_default,
                "is_partial": contig.is_partial,
                "walks": [
                    [each.start, place(each.steps), place(each.ranges)] for each in contig.walks
                ],
            }
            for contig in graph.contigs
        ],
    }
    text = json.dumps({**directory, "size": size}, separators=(",", ":")).encode()
    text += b" " * (-len(text) % _ALIGNMENT)
    yield _HEAD.pack(BINARY_MAGIC, VERSION, deflate.crc32(text), len(text)) + text
    yield from arrays


def load_binary(name: str, data: memoryview) -> Graph:
    """The arrays are not read here; the code that indexes them checks each access."""
    try:
        _, version, crc, size = _HEAD.unpack_from(data)
        if version != VERSION:
            raise DataError(f"it is a binary graph of version {version}; upgrade tagfmt to read it")
        text, arrays = data[_HEAD.size :][:size], data[_HEAD.size + size :]
        _require(deflate.crc32(text) == crc)
        return _graph(name, json.loads(bytes(text)), arrays)
    except DataError:
        raise
    except (struct.error, ValueError, LookupError, TypeError, OverflowError, RecursionError):
        raise DataError(
            "it is truncated or corrupt; make it again with tagfmt graph convert"
        ) from None


def _graph(name: str, directory: dict[str, Any], arrays: memoryview) -> Graph:
    def array(place: list[int], unit: int = 1) -> memoryview:
        start, size = place
        _require(
            0 <= start <= start + size <= len(arrays) and start % _ALIGNMENT == size % unit == 0
        )
        return arrays[start : start + size]

    def optional(place: list[int] | None, unit: int = 1) -> memoryview | None:
        return None if place is None else array(place, unit)

    def contig(entry: dict[str, Any]) -> Contig:
        walks = tuple(
            Walk(_length(start), array(steps, 4), optional(ranges, 8))
            for start, steps, ranges in entry["walks"]
        )
        flags = bool(entry["is_default"]), bool(entry["is_partial"])
        return Contig(str(entry["name"]), _length(entry["length"]), walks, *flags)

    _require(directory["size"] == len(arrays) and re.fullmatch("[0-9a-f]{16}", directory["digest"]))
    ids, names = directory["ids"], directory["segment_names"]
    sequences = Sequences(
        ids if isinstance(ids, int) else array(ids, 8),
        array(directory["starts"], 8),
        array(directory["bases"]),
    )
    contigs = [contig(entry) for entry in directory["contigs"]]
    joins = array(directory["joins"], 16)
    return Graph(name, sequences, contigs, joins, optional(names), directory["digest"])


def _length(number: int) -> int:
    _require(isinstance(number, int) and 0 <= number <= LONGEST)
    return number


def _require(condition: object) -> None:
    if not condition:
        raise ValueError
