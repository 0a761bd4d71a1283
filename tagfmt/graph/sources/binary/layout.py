"""A graph's arrays as they are in memory, so that a file of them can be mapped and used at once.

docs/graphs.md describes the layout.
"""

import json
import re
import struct
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

import deflate

from tagfmt.errors import DataError
from tagfmt.graph.contigs import LONGEST, Contig, Course, Walk, read_each
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.graph.sources.binary import BINARY_MAGIC
from tagfmt.graph.stable_name import StableName, as_list
from tagfmt.graph.store import JOIN_BYTES, Graph
from tagfmt.io.memory.stream import Data
from tagfmt.io.threads import Pool
from tagfmt.model.sequences import Sequences

VERSION = 1

_HEAD = struct.Struct("<8sIIQ")  # magic, version, and the directory's CRC and size
_ALIGNMENT = 8


def encode_binary(graph: Graph, contigs: Callable[[], Iterable[Contig]]) -> Iterator[Data]:
    """The contigs are read twice: to be measured for the directory, and then to be written."""
    places = _Places()
    segments = graph.read_segments() if graph.read_segments else None
    directory: dict[str, Any] = {
        "digest": graph.digest,
        "ids": places.keep_ids(graph.sequences),
        "starts": places.keep(graph.sequences.starts),
        "bases": places.keep(graph.sequences.bases),
        "joins": places.keep(graph.joins),
        "segment_names": places.keep(graph.name_lines),
    }
    if segments:
        directory["segments"] = {
            "ids": places.keep_ids(segments.sequences),
            "starts": places.keep(segments.sequences.starts),
            "names": places.keep(segments.lines),
        }
    if graph.stable_name.name:
        name, subgraphs, translations = graph.stable_name
        directory["stable_name"] = [name, as_list(subgraphs), as_list(translations)]
    directory["contigs"] = [_describe(contig, places) for contig in contigs()]
    aliases = [each for each in read_each(graph.aliases, Pool()) if isinstance(each, Contig)]
    if aliases:
        directory["aliases"] = [_describe(contig, places) for contig in aliases]
    text = json.dumps({**directory, "size": places.size}, separators=(",", ":")).encode()
    text += b" " * (-len(text) % _ALIGNMENT)
    yield _HEAD.pack(BINARY_MAGIC, VERSION, deflate.crc32(text), len(text)) + text
    walks = (walk for contig in chain(contigs(), aliases) for walk in contig.walks)
    for array in chain(places.kept, (each for walk in walks for each in walk[1:] if each)):
        yield from (array, bytes(-len(array) % _ALIGNMENT))


class _Places:
    """Gives arrays their offsets and sizes, one after another."""

    def __init__(self) -> None:
        self.size = 0
        self.kept: list[Data] = []

    def place(self, array: Data | None) -> list[int] | None:
        if array is None:
            return None
        start = self.size
        self.size += len(array) + -len(array) % _ALIGNMENT
        return [start, len(array)]

    def keep(self, array: Data | None) -> list[int] | None:
        self.kept += [array] if array else []
        return self.place(array)

    def keep_ids(self, sequences: Sequences) -> list[int] | int | None:
        return sequences.ids if isinstance(sequences.ids, int) else self.keep(sequences.ids)


def _describe(contig: Contig, places: _Places) -> dict[str, Any]:
    return {
        "name": contig.name,
        "length": contig.length,
        "is_default": contig.is_default,
        "is_partial": contig.is_partial,
        "walks": [
            [each.start, places.place(each.steps), places.place(each.ranges)]
            for each in contig.walks
        ],
    }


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
        return Contig(str(entry["name"]), Course(_length(entry["length"]), walks), *flags)

    def sequences(entry: dict[str, Any]) -> Sequences:
        ids = entry["ids"] if isinstance(entry["ids"], int) else array(entry["ids"], 8)
        return Sequences(ids, array(entry["starts"], 8), array(directory["bases"]))

    _require(directory["size"] == len(arrays) and re.fullmatch("[0-9a-f]{16}", directory["digest"]))
    segments = directory.get("segments")
    return Graph(
        name,
        sequences(directory),
        [contig(entry) for entry in directory["contigs"]],
        array(directory["joins"], JOIN_BYTES),
        optional(directory["segment_names"]),
        directory["digest"],
        [contig(entry) for entry in directory.get("aliases", ())],
        StableName.of(*map(str, directory.get("stable_name", ("", "", "")))),
        partial(SegmentNames, sequences(segments), optional(segments["names"]))
        if segments
        else None,
    )


def _length(number: int) -> int:
    _require(isinstance(number, int) and 0 <= number <= LONGEST)
    return number


def _require(condition: object) -> None:
    if not condition:
        raise ValueError
