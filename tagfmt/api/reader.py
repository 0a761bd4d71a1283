"""Reading a file record by record, or by region."""

from __future__ import annotations

import os
import weakref
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, NoReturn

from tagfmt.api.value_parsing import LazyReader, Rows
from tagfmt.api.values import Alignment
from tagfmt.errors import UsageError
from tagfmt.formats.tag.encoder import TagEncoder
from tagfmt.formats.tag.format import TAG
from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.sources.loading import GraphSource, LoadedGraph
from tagfmt.io.files.input import FileName, FileNames, file_names
from tagfmt.io.memory.names import Names
from tagfmt.options import Reading, Selecting, Tags
from tagfmt.pipeline.inputs.opening import open_sources
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.encoding import wanted_for, write_settings
from tagfmt.pipeline.route import Route, Work
from tagfmt.pipeline.summary import tell_what_is_unscored
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.references import index_references, match_references
from tagfmt.records.regions import UNPLACED, Interval, joined
from tagfmt.selection.selection import Selection

_CHUNK_BYTES = 1 << 18
_NEXT_UNMAPPED, _READS_AFTER = 0x8, 0x40

if TYPE_CHECKING:
    from typing_extensions import Unpack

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
        **selection: Unpack[Selecting],
    ) -> None:
        on_graph = {"graph": graph, "contigs": contigs, "coordinates": coordinates}
        # One thread, as Python's objects take the time.
        self._job = job = Job(
            Selecting, selection, threads=1, reads=reads, keep_tags=keep_tags, **on_graph
        )
        job.chunk_bytes = _CHUNK_BYTES
        weakref.finalize(self, job.close)
        try:
            (self._source,) = open_sources(job, [path])
            self._route = Route(job, self._source)
            self._decoding = self._route.decoding(**wanted_for(job, self._source, TAG))
            converted = TAG.encoding(self._source, self._decoding.graph, write_settings(job)).header
            work = self._work(self._route)
        except BaseException:
            job.close()
            raise
        self._is_native = self._source.format.is_native
        self.format: str = self._source.format.name
        self.header: Header = (
            converted if converted and not self._is_native else self._source.header
        )
        self._is_open = True
        self._rows = chain.from_iterable(self._read_all(work))

    def fetch(self, *regions: str) -> Iterator[Alignment]:
        """The alignments in any of some regions, found through the file's index if it has one."""
        selection = self._job.selection._replace(regions=regions)
        return self._select(self._route.slice(selection if regions else Selection(intervals=[])))

    def mate(self, alignment: Alignment) -> Alignment | None:
        """The primary alignment of the fragment's next read; None if the file has none."""
        if not alignment.is_paired:
            return None
        wanted = (alignment.read_number or 0) + 1 if alignment.flags & _READS_AFTER else 0
        for intervals in self._places_of_mate(alignment):
            selection = Selection(intervals=intervals, names=Names([alignment.name]))
            for other in self._select(self._route.slice(selection)):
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

    def _work(self, route: Route) -> Work | None:
        """What makes TAG of a chunk; None if it is that already."""
        if not self._source.format.is_native:
            return route.recoding(self._decoding, TagEncoder())
        return None if route.selection.is_empty else route.copying()

    def _read_all(self, work: Work | None) -> Iterator[Iterator[Alignment]]:
        yield self._alignments(self._route, work)
        tell_what_is_unscored(self._job.summary, self._source.name)

    def _alignments(self, route: Route, work: Work | None) -> Iterator[Alignment]:
        chunks = route.chunks()
        if work:
            chunks = (Chunk(work(chunk).data, max(chunk.first, 1)) for chunk in chunks)
        file_info = FileInfo(self._source.name, TAG, self.header)
        return chain.from_iterable(
            LazyReader(file_info, Alignment).run(each).rows for each in chunks
        )

    def _select(self, route: Route) -> Iterator[Alignment]:
        if not self._is_open:
            _refuse_closed()
        options, graph = self._job.options, self._job.graph
        reads = file_names(options.get("reads") or ()) if self._source.format.takes_reads else []
        if self._source.input.size is None or not all(map(os.path.isfile, reads)):
            raise UsageError("a pipe can only be read from start to end")
        # In a job of its own, whose files go when it ends.
        on_graph = {
            "graph": graph and LoadedGraph(graph),
            "coordinates": options.get("coordinates"),
        }
        with Job(Reading, {}, threads=1, reads=reads, **on_graph) as job:
            job.contigs = self._job.contigs
            if reads:  # which are sorted together with all of the file, so no slice will do
                route = Route(job, job.reopened(self._source), route.selection)
            work, route.job = self._work(route), job
            yield from self._alignments(route, work)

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
        if not self._source.format.is_linear:
            return [(sequence, offset, offset + 1)]
        return joined(
            (contig, at, at + 1) for contig, at in self._contigs.positions(sequence, offset)
        )

    @cached_property
    def _contigs(self) -> ContigIndex:
        graph = self._decoding.graph
        assert graph
        contigs = match_references(self._source, graph, self._job.contigs_of(self._source))
        return index_references(self._source, graph, contigs, self._job.pool, both_ways=True)


def _refuse_closed() -> NoReturn:
    raise UsageError("the reader is closed")
