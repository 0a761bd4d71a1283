"""Mapping a binary graph of any version, so that a job reads only the pages that it needs."""

import json
import re
import struct
from functools import partial
from typing import Any

import deflate

from tagfmt.errors import DataError
from tagfmt.graph.adjacency import as_joins
from tagfmt.graph.contigs import LONGEST, Contig, Course, Walk
from tagfmt.graph.joins import joins_of_links
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.graph.sources.binary import ALIGNMENT, HEAD, TAIL, VERSION
from tagfmt.graph.stable_name import StableName
from tagfmt.graph.store import JOIN_BYTES, LINK_BYTES, Graph, JoinReader
from tagfmt.graph.stored import AdjacencyArrays, BubbleArrays, IndexArrays, StoredIndex
from tagfmt.io.memory.stream import Data
from tagfmt.io.threads import Pool
from tagfmt.model.overlaps import lay_links
from tagfmt.model.sequences import Sequences

_FIRST_HEAD = struct.Struct("<12xIQ")  # version 1 has TAIL's numbers here, and then the directory

_Entry = dict[str, Any]


def load_binary(name: str, data: memoryview) -> Graph:
    """The arrays are not read here; the code that indexes them checks each access."""
    try:
        text, crc, arrays = _take_apart(data)
        _require(deflate.crc32(text) == crc)
        return _Reader(json.loads(bytes(text)), arrays).graph(name)
    except DataError:
        raise
    except (
        struct.error,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
    ):
        raise DataError(
            "it is truncated or corrupt; make it again with tagfmt graph convert"
        ) from None


def _take_apart(data: memoryview) -> tuple[memoryview, int, memoryview]:
    """The directory, its CRC, and the arrays."""
    _, version = HEAD.unpack_from(data)
    if version == 1:
        crc, size = _FIRST_HEAD.unpack_from(data)
        rest = data[_FIRST_HEAD.size :]
        return rest[:size], crc, rest[size:]
    if version != VERSION:
        raise DataError(f"it is a binary graph of version {version}; upgrade tagfmt to read it")
    crc, size = TAIL.unpack(data[-TAIL.size :])
    rest = data[HEAD.size : -TAIL.size]
    return rest[len(rest) - size :], crc, rest[: len(rest) - size]


class _Links(JoinReader):
    def __init__(self, sequences: Sequences, links: Data, count: int) -> None:
        self._sequences, self._links, self._count = sequences, links, count

    def read(self) -> Data:
        return as_joins(self._sequences, self._links)

    def finds_any(self) -> bool:
        return len(self._links) > 0

    def count(self, pool: Pool) -> int:
        return self._count


class _Reader:
    def __init__(self, directory: _Entry, arrays: memoryview) -> None:
        _require(directory["size"] == len(arrays))
        self._directory, self._arrays = directory, arrays
        self._indexes = [self._index(entry) for entry in directory.get("indexes", ())]

    def graph(self, name: str) -> Graph:
        directory, sequences = self._directory, self._sequences(self._directory)
        sequences.file = name
        _require(sequences.bases is None or re.fullmatch("[0-9a-f]{16}", directory["digest"]))
        adjacency, segments = directory.get("adjacency"), directory.get("segments")
        return Graph(
            name,
            sequences,
            [self._contig(entry) for entry in directory["contigs"]],
            self._joins(sequences),
            self._optional(directory["segment_names"]),
            None if sequences.bases is None else directory["digest"],
            [self._contig(entry) for entry in directory.get("aliases", ())],
            StableName.of(*map(str, directory.get("stable_name", ("", "", "")))),
            partial(SegmentNames, self._sequences(segments), self._optional(segments["names"]))
            if segments
            else None,
            stored_adjacency=AdjacencyArrays(*map(self._array, adjacency)) if adjacency else None,
            is_intact=self._is_intact,
        )

    def _is_intact(self) -> bool:
        crc = self._directory.get("crc")
        return crc is None or crc == deflate.crc32(self._arrays)

    def _array(self, place: list[int], unit: int = 1) -> memoryview:
        start, size = place
        _require(0 <= start <= start + size <= len(self._arrays))
        _require(start % ALIGNMENT == size % unit == 0)
        return self._arrays[start : start + size]

    def _optional(self, place: list[int] | None, unit: int = 1) -> memoryview | None:
        return None if place is None else self._array(place, unit)

    def _sequences(self, entry: _Entry) -> Sequences:
        """Making the blocks that version 1 lacks would read all its IDs."""
        ids = entry["ids"] if isinstance(entry["ids"], int) else self._array(entry["ids"], 8)
        starts, bases = self._array(entry["starts"], 8), self._optional(self._directory["bases"])
        return Sequences(ids, starts, bases, self._optional(entry.get("id_blocks"), 16) or b"")

    def _joins(self, sequences: Sequences) -> Data | JoinReader:
        if overlaps := self._optional(self._directory.get("overlaps"), LINK_BYTES):
            lay_links(sequences, overlaps)
            return joins_of_links(sequences, False)
        links = self._optional(self._directory.get("links"), 8)
        if links is None:
            return self._array(self._directory["joins"], JOIN_BYTES)
        return _Links(sequences, links, _length(self._directory["join_count"]))

    def _index(self, entry: _Entry) -> StoredIndex:
        return StoredIndex(
            IndexArrays(*map(self._array, entry["arrays"])),
            BubbleArrays(*map(self._array, entry["bubbles"])),
            self._array(entry["leaps"]),
            bool(entry["has_inner_joins"]),
            _length(entry["contig_count"]),
            bool(entry["share_sequences"]),
            bool(entry["are_joined"]),
        )

    def _contig(self, entry: _Entry) -> Contig:
        walks = tuple(
            Walk(_length(start), self._array(steps, 4), self._optional(ranges, 8))
            for start, steps, ranges in entry["walks"]
        )
        course = Course(_length(entry["length"]), walks, md5=entry.get("md5"))
        _require(course.md5 is None or re.fullmatch("[0-9a-f]{32}", course.md5))
        if "index" in entry:
            number, owner = entry["index"]
            course = course._replace(stored=(self._indexes[number], _length(owner)))
        flags = bool(entry["is_default"]), bool(entry["is_partial"])
        return Contig(str(entry["name"]), course, *flags)


def _length(number: int) -> int:
    _require(isinstance(number, int) and 0 <= number <= LONGEST)
    return number


def _require(condition: object) -> None:
    if not condition:
        raise ValueError
