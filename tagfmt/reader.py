"""Reading a file record by record, or by region."""

from __future__ import annotations

import weakref
from collections.abc import Iterable, Iterator
from functools import cached_property

from tagfmt.errors import UsageError
from tagfmt.formats.copier import Copier, Filter
from tagfmt.formats.header import Header, encode_text
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import Origin
from tagfmt.formats.tag_values import ColumnReader
from tagfmt.graph.choice import Words
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.indexes.query import IndexedFile, find_index
from tagfmt.indexes.regions import UNPLACED, Interval, Regions, joined
from tagfmt.io.input import FileName, FileNames
from tagfmt.ops.codecs import Reading, Tags
from tagfmt.ops.grouping import regroup
from tagfmt.ops.job import Job
from tagfmt.sidegraph import GraphSource
from tagfmt.values import Alignment, from_columns

_CHUNK_BYTES = 1 << 18
_NEXT_UNMAPPED, _READS_AFTER = 0x8, 0x40


class Reader:
    """Iterates over a file's alignments: TAG as it is written, SAM and BAM as canonical TAG."""

    def __init__(
        self,
        path: FileName,
        graph: GraphSource | None,
        keep_tags: Tags,
        contigs: Words | None,
        reads: FileNames,
    ) -> None:
        self._graph = graph
        self._job = job = Job(
            graph, contigs, threads=1
        )  # making Python objects is what takes the time
        weakref.finalize(self, job.close)
        try:
            self._source = job.source(path)
            self._reading = Reading(job, self._source, keep_tags, reads)
            converted, self._encoder = self._reading.to_tag()
        except BaseException:
            job.close()
            raise
        self.format: str = self._source.format
        self.header: Header = self._source.header if self.format == "tag" else converted
        self._is_open = True
        self._alignments = self._read_all()

    def __iter__(self) -> Reader:
        return self

    def __next__(self) -> Alignment:
        self._check_open()
        return next(self._alignments)

    def fetch(self, *regions: str) -> Iterator[Alignment]:
        """The alignments in any of some regions, found through the file's index if it has one."""
        return self._select(self._regions.resolve(regions))

    def mate(self, alignment: Alignment) -> Alignment | None:
        """The primary alignment of the fragment's next read; None if the file has none."""
        if not alignment.is_paired:
            return None
        wanted = (alignment.read_number or 0) + 1 if alignment.flags & _READS_AFTER else 0
        for intervals in self._places_of_mate(alignment):
            for other in self._select(intervals, alignment.name):
                if (other.read_number or 0) == wanted and not other.is_secondary:
                    return other
        return None

    def close(self) -> None:
        self._is_open = False
        self._job.close()

    def __enter__(self) -> Reader:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<tagfmt.Reader of {self.format.upper()} {self._source.name!r}>"

    def _check_open(self) -> None:
        if not self._is_open:
            raise UsageError("the reader is closed")

    def _read_all(self) -> Iterator[Alignment]:
        if self.format == "tag":
            yield from _parse(self._source, self._source.chunks(_CHUNK_BYTES))
        else:
            yield from self._converted(self._reading.fragments())

    def _converted(self, fragments: Iterable[Chunk]) -> Iterator[Alignment]:
        recoded = self._job.pool.map(
            lambda chunk: self._reading.recode(chunk, self._encoder), fragments
        )
        origin = Origin(self._source.name, "tag", self.header)
        return _parse(origin, (Chunk(recoder.data, 1) for recoder in recoded))

    def _select(self, intervals: list[Interval], name: str = "") -> Iterator[Alignment]:
        self._check_open()
        if self._source.input.size is None:
            raise UsageError("a pipe can only be read from start to end")
        chosen = Filter(intervals, name=encode_text(name))
        if self.format == "gaf":
            raise UsageError("GAF has no regions; convert it to TAG first")
        with Job(self._graph, self._job.contigs, threads=1) as job:
            origin: Origin
            if self._indexed:
                origin, chunks = self._indexed, self._indexed.chunks(intervals, self._job.pool)
            else:
                origin = scanned = job.source(self._source.input.path)
                chunks = scanned.chunks()
            kept = (
                Chunk(Copier(origin, filter=chosen).run(chunk).trimmed(), chunk.first)
                for chunk in chunks
            )
            if self.format == "tag":
                yield from _parse(origin, kept)
            else:
                yield from self._converted(regroup(job, origin, kept))

    def _places_of_mate(self, alignment: Alignment) -> Iterator[list[Interval]]:
        if alignment.next:
            yield self._intervals_at(*alignment.next)
        if alignment.flags & _NEXT_UNMAPPED and self.format != "tag":
            # In SAM, an unmapped read sits at the first base of its mate.
            ends = (
                (step.sequence, offset)
                for step in alignment.path
                for offset in (step.offset, step.offset + step.length - 1)
            )
            yield joined(interval for end in ends for interval in self._intervals_at(*end))
        if not alignment.next:
            yield [UNPLACED]

    def _intervals_at(self, sequence: int, offset: int) -> list[Interval]:
        if self.format == "tag":
            return [(sequence, offset, offset + 1)]
        return joined(
            (contig, at, at + 1) for contig, at in self._contigs.positions(sequence, offset)
        )

    @cached_property
    def _contigs(self) -> ContigIndex:
        return self._reading.index_contigs(both_ways=True)

    @cached_property
    def _regions(self) -> Regions:
        return Regions(self._source, self._job.graph)

    @cached_property
    def _indexed(self) -> IndexedFile | None:
        path = find_index(self._source)
        return (
            IndexedFile(self._job.unhurried_source(self._source.input.path), path) if path else None
        )


def _parse(origin: Origin, chunks: Iterable[Chunk]) -> Iterator[Alignment]:
    for chunk in chunks:
        yield from map(from_columns, ColumnReader(origin).run(chunk).rows)
