"""Writing a graph's arrays as they are in memory, with those that jobs would work out from them.

Each array is let go once it is written, which is why the directory comes last.
"""

import json
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

import deflate

from tagfmt.graph.adjacency import as_handles, list_followers
from tagfmt.graph.bubbles import Bubbles
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig, read_each, without_stored
from tagfmt.graph.digests import contig_md5
from tagfmt.graph.leaps import Leaps
from tagfmt.graph.sources.binary import ALIGNMENT, BINARY_MAGIC, HEAD, TAIL, VERSION
from tagfmt.graph.stable_name import as_list
from tagfmt.graph.store import Graph
from tagfmt.io.memory.stream import Data
from tagfmt.io.threads import Pool
from tagfmt.model.sequences import Sequences

_MOST_INDEXED = 4
"""References. A graph that names none has all its haplotypes as defaults."""

_Result = TypeVar("_Result")
_Writing = Generator[Data, None, _Result]
"""Yields bytes of the file, and returns what the directory says of them."""
_Entry = dict[str, Any]


def encode_binary(graph: Graph, contigs: Callable[[], Iterable[Contig]]) -> Iterator[Data]:
    yield HEAD.pack(BINARY_MAGIC, VERSION)
    directory = yield from _Writer(graph).everything(contigs())
    text = json.dumps(directory, separators=(",", ":")).encode()
    yield text + TAIL.pack(deflate.crc32(text), len(text))


class _Writer:
    def __init__(self, graph: Graph) -> None:
        self._graph, self._joins = graph, graph.read_blunt_joins()
        self._size = self._crc = 0

    def everything(self, contigs: Iterable[Contig]) -> _Writing[_Entry]:
        graph = self._graph
        directory = yield from self._sequences(graph.sequences)
        directory["digest"] = graph.digest
        directory["bases"] = yield from self._array(graph.sequences.bases)
        directory["segment_names"] = yield from self._array(graph.name_lines)
        directory |= yield from self._segments()
        directory |= yield from self._all_joins()
        directory |= yield from self._contigs(contigs)
        directory["aliases"] = []
        for alias in read_each(graph.aliases, Pool()):
            if isinstance(alias, Contig):
                directory["aliases"].append((yield from self._contig(alias)))
        if graph.stable_name.name:
            name, subgraphs, translations = graph.stable_name
            directory["stable_name"] = [name, as_list(subgraphs), as_list(translations)]
        return {**directory, "size": self._size, "crc": self._crc}

    def _array(self, array: Data | None) -> _Writing[list[int] | None]:
        if array is None:
            return None
        start, padding = self._size, bytes(-len(array) % ALIGNMENT)
        self._size += len(array) + len(padding)
        if len(array):  # libdeflate starts afresh at a null pointer
            self._crc = deflate.crc32(padding, deflate.crc32(array, self._crc))
        yield from (array, padding)
        return [start, len(array)]

    def _arrays(self, arrays: Iterable[Data | None]) -> _Writing[list[Any]]:
        places = []
        for array in arrays:
            places.append((yield from self._array(array)))
        return places

    def _sequences(self, sequences: Sequences) -> _Writing[_Entry]:
        ids = sequences.ids
        return {
            "ids": ids if isinstance(ids, int) else (yield from self._array(ids)),
            "id_blocks": (yield from self._array(sequences.id_blocks)),
            "starts": (yield from self._array(sequences.starts)),
        }

    def _segments(self) -> _Writing[_Entry]:
        if not self._graph.read_segments:
            return {}
        segments = self._graph.read_segments()
        entry = yield from self._sequences(segments.sequences)
        return {"segments": {**entry, "names": (yield from self._array(segments.lines))}}

    def _all_joins(self) -> _Writing[_Entry]:
        sequences = self._graph.sequences
        has_overlaps = self._graph.has_overlaps
        links = yield from self._array(None if has_overlaps else as_handles(sequences, self._joins))
        return {
            "links": links,
            "overlaps": (yield from self._array(sequences.links)),
            "join_count": self._graph.count_joins(Pool()),
            "joins": None if links or has_overlaps else (yield from self._array(self._joins)),
            "adjacency": (yield from self._arrays(list_followers(sequences, self._joins))),
        }

    def _contig(self, contig: Contig) -> _Writing[_Entry]:
        walks = []
        for walk in contig.walks:
            walks.append([walk.start, *(yield from self._arrays(walk[1:]))])
        flags = {"is_default": contig.is_default, "is_partial": contig.is_partial}
        return {"name": contig.name, "length": contig.length, **flags, "walks": walks}

    def _contigs(self, contigs: Iterable[Contig]) -> _Writing[_Entry]:
        assembly = self._graph.names.assembly
        defaults = dict.fromkeys(assembly(each) for each in self._graph.contigs if each.is_default)
        indexed = set(islice(defaults, _MOST_INDEXED))
        references: dict[str, dict[Contig, _Entry]] = defaultdict(dict)
        entries: list[_Entry] = []
        indexes: list[_Entry] = []
        for contig in contigs:
            entries.append((yield from self._contig(contig)))
            if contig.is_default and contig.length and assembly(contig) in indexed:
                references[assembly(contig)][without_stored(contig)] = entries[-1]
        for members in references.values():
            if self._is_one_genome(members):
                indexes.append((yield from self._index(members, len(indexes))))
        return {"contigs": entries, "indexes": indexes}

    def _is_one_genome(self, contigs: Iterable[Contig]) -> bool:
        """Rather than many haplotypes with plain names, which no job would take together."""
        steps = sum(len(walk.steps) // 4 for contig in contigs for walk in contig.walks)
        return steps <= 2 * len(self._graph.sequences)

    def _index(self, members: dict[Contig, _Entry], number: int) -> _Writing[_Entry]:
        """And tell the contigs' entries of it."""
        contigs: Sequence[Contig] = list(members)
        index = ContigIndex(self._graph.sequences, contigs, both_ways=True)
        for owner, (contig, entry) in enumerate(members.items()):
            entry["index"] = [number, owner]
            if self._graph.digest and index.covered(owner) == contig.length:
                entry["md5"] = contig_md5(index, owner, contig.length)
        bubbles = Bubbles(index, lambda: self._joins, keeps_small=True)
        leaps = Leaps(index, lambda: self._joins)
        return {
            "arrays": (yield from self._arrays(index.arrays)),
            "bubbles": (yield from self._arrays(bubbles.to_store())),
            "leaps": (yield from self._array(leaps.to_store())),
            "has_inner_joins": leaps.has_inner_joins,
            "contig_count": len(contigs),
            "share_sequences": index.share_sequences(),
            "are_joined": bubbles.joins_contigs() or leaps.joins_contigs(),
        }
