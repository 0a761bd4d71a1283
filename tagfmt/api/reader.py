"""Reading a file record by record, or by region."""

from __future__ import annotations

import weakref
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, NoReturn

from tagfmt.api.value_parsing import LazyReader, Rows
from tagfmt.api.values import Alignment
from tagfmt.errors import UsageError
from tagfmt.formats.tag.format import TAG
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.sources.loading import GraphSource
from tagfmt.io.files.input import FileName, FileNames
from tagfmt.io.files.text import encode_text
from tagfmt.pipeline.copy.copier import Copier
from tagfmt.pipeline.fragments.regrouping import regroup
from tagfmt.pipeline.inputs.indexed import IndexedFile, open_indexed
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.decoding import DecodedInput, Tags
from tagfmt.records.chunks import Chunk
from tagfmt.records.filter import Filter
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.references import index_references, match_references
from tagfmt.records.regions import UNPLACED, Interval, Regions, joined

_CHUNK_BYTES = 1 << 18
_NEXT_UNMAPPED, _READS_AFTER = 0x8, 0x40

if TYPE_CHECKING:
    _Alignments = Rows[Alignment]
else:
    _Alignments = Rows


class Reader(_Alignments):
    """Iterates over a file's alignments: TAG as it is written, SAM and BAM as canonical TAG."""

    def __init__(
        self,
        path: FileName,
        graph: GraphSource | None,
        keep_tags: Tags,
        contigs: ContigPatterns | None,
        reads: FileNames,
        coordinates: str | None = None,
    ) -> None:
        self._graph = graph
        self._job = job = Job(
            graph, contigs, coordinates, threads=1
        )  # Python objects take the time
        weakref.finalize(self, job.close)
        try:
            self._source = job.source(path)
            self._decoded = DecodedInput(job, self._source, keep_tags, reads, target=TAG)
            converted, self._encoder, _ = self._decoded.encoding(TAG)
        except BaseException:
            job.close()
            raise
        self._is_native = self._source.format.is_native
        self.format: str = self._source.format.name
        self.header: Header = (
            converted if converted and not self._is_native else self._source.header
        )
        self._is_open = True
        self._rows = chain.from_iterable(self._read_all())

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
        self._is_open, self._rows = False, iter(_refuse_closed, None)
        self._job.close()

    def __enter__(self) -> Reader:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<tagfmt.Reader of {self._source.format.title} {self._source.name!r}>"

    def _read_all(self) -> Iterator[Iterator[Alignment]]:
        if self._is_native:
            yield _parse(self._source, self._source.chunks(_CHUNK_BYTES))
        else:
            yield self._converted(self._decoded.fragments())

    def _converted(self, fragments: Iterable[Chunk]) -> Iterator[Alignment]:
        recoded = self._job.pool.map(
            lambda chunk: self._decoded.recode(chunk, self._encoder), fragments
        )
        file_info = FileInfo(self._source.name, TAG, self.header)
        return _parse(file_info, (Chunk(recoder.data, 1) for recoder in recoded))

    def _select(self, intervals: list[Interval], name: str = "") -> Iterator[Alignment]:
        if not self._is_open:
            _refuse_closed()
        if self._source.input.size is None:
            raise UsageError("a pipe can only be read from start to end")
        chosen = Filter(intervals, name=encode_text(name))
        if not (self._source.format.index or self._source.format.is_linear):
            raise UsageError(f"{self._source.format.title} has no regions; convert it to TAG first")
        with Job(self._graph, self._job.contigs, threads=1) as job:
            file_info: FileInfo
            if self._indexed:
                file_info, chunks = self._indexed, self._indexed.chunks(intervals, self._job.pool)
            else:
                file_info = scanned = job.source(self._source.input.path)
                chunks, scanned.syntax = scanned.chunks(), self._source.syntax
            kept = (
                Chunk(Copier(file_info, filter=chosen).run(chunk).trimmed(), chunk.first)
                for chunk in chunks
            )
            if self._is_native:
                yield from _parse(file_info, kept)
            else:
                yield from self._converted(regroup(job, file_info, kept))

    def _places_of_mate(self, alignment: Alignment) -> Iterator[list[Interval]]:
        if alignment.next:
            yield self._intervals_at(*alignment.next)
        if alignment.flags & _NEXT_UNMAPPED and self._source.format.is_linear:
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
        if self._is_native:
            return [(sequence, offset, offset + 1)]
        return joined(
            (contig, at, at + 1) for contig, at in self._contigs.positions(sequence, offset)
        )

    @cached_property
    def _contigs(self) -> ContigIndex:
        graph = self._decoded.graph
        assert graph
        contigs = match_references(self._source, graph, self._job.contigs)
        return index_references(self._source, graph, contigs, self._job.pool, both_ways=True)

    @cached_property
    def _regions(self) -> Regions:
        return Regions(self._source, self._job.graph)

    @cached_property
    def _indexed(self) -> IndexedFile | None:
        return open_indexed(self._job, self._source)


def _refuse_closed() -> NoReturn:
    raise UsageError("the reader is closed")


def _parse(file_info: FileInfo, chunks: Iterable[Chunk]) -> Iterator[Alignment]:
    return chain.from_iterable(LazyReader(file_info, Alignment).run(each).rows for each in chunks)
