"""The planner: one input's way to whatever a command wants of it.

    inputs -> choose -> copy | fragments -> recode -> outputs, or an analysis

A command asks a Route for the work on each chunk, `copying` or `recoding`, and is then fed the
chunks. What it has asked for decides all else: whether the index is used, whether fragments are
brought together, where the selection is asked, and whether the graph is loaded.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import IntEnum
from functools import cached_property
from itertools import chain
from typing import Any, Protocol

from tagfmt.errors import DataError, GraphNeeded, add_note
from tagfmt.pipeline.choose.chooser import Chooser, Stages, stages_to_copy, stages_to_recode
from tagfmt.pipeline.choose.indexed import IndexedFile, find_index
from tagfmt.pipeline.choose.places import to_look_up
from tagfmt.pipeline.copy.copier import Copier, Sieve
from tagfmt.pipeline.copy.shards import Mover
from tagfmt.pipeline.fragments.grouping import fragment_chunks, proves_ungrouped
from tagfmt.pipeline.fragments.regrouping import NotGrouped, regroup
from tagfmt.pipeline.inputs.given_reads import given_reads
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.decoding import Decoders, Decoding
from tagfmt.records.chunks import Chunk
from tagfmt.records.codec import Encoder
from tagfmt.records.format import Encoding, FileInfo
from tagfmt.records.kernel import Kernel
from tagfmt.records.regions import Interval
from tagfmt.records.source import Source
from tagfmt.selection.needs import Need
from tagfmt.selection.selection import Selection
from tagfmt.selection.selector import Selector

Work = Callable[[Chunk], Kernel]


class Unit(IntEnum):
    """What a chunk must hold whole."""

    RECORDS = 0
    NEIGHBOURS = 1
    """Records of one name that follow each other, so that the input's order stands."""
    FRAGMENTS = 2


class Restartable(Protocol):
    @property
    def can_restart(self) -> bool: ...

    def restart(self) -> None: ...


class Route:
    def __init__(
        self,
        job: Job,
        source: Source,
        selection: Selection | None = None,
        *,
        needs_unselected: bool = False,
        is_reprojected: bool = False,
    ) -> None:
        """If it `is_reprojected`, --contigs is the output's, and says nothing of the input."""
        self.job, self.source = job, source
        self.selection = job.selection if selection is None else selection
        self.unit = Unit.RECORDS
        contigs = job.input_contigs if is_reprojected else job.contigs_of(source)
        self._decoders = Decoders(job, source, contigs)
        self._chooser = Chooser(job, self.selection, self._decoders)
        self._stages: Stages | None = None
        """Those of the first work. Any other shares them, to take the same records or the rest."""
        self._file: FileInfo = source
        self._given = given_reads(job, source)
        self._needs_unselected = needs_unselected
        self._must_regroup = job.options.get("collate", False)
        self._is_slice = self._is_streaming = False

    # What is to be done with each chunk.

    def copying(self, is_inverted: bool = False, **how: Any) -> Work:
        """The selected records, untouched but for `how`, which are a Copier's arguments."""
        stages, skips = self._plan_copy(), self.job.skip_invalid
        selector, sift = self._chooser.selector(stages, is_inverted), self._chooser.sifting(stages)
        return lambda chunk: Copier(
            self._file, selector, skips, verdicts=sift(self._file, chunk, skips), **how
        ).run(chunk)

    def moving_fragments(self) -> Work:
        """The same for whole fragments, with their comments, and unparsed if all are selected."""
        self.unit = Unit.FRAGMENTS
        if self.selection.is_empty:
            return lambda chunk: Mover(self._file).run(chunk)
        return self.copying(keeps_comments=True)

    def narrowing_fragments(self) -> Callable[[Chunk], Chunk]:
        """Leaves the selected records and those too faulty to tell, each knowing its place."""
        self.unit, stages = Unit.FRAGMENTS, self._plan_copy()
        selector, sift = self._chooser.selector(stages), self._chooser.sifting(stages)
        if selector is None:
            return lambda chunk: chunk
        return lambda chunk: Sieve(self._file, selector, sift(self._file, chunk, True)).sieve(chunk)

    def on_records(self, kernel: Callable[[FileInfo, Selector | None, bool], Kernel]) -> Work:
        """For a kernel of SAM records that asks the selector itself."""
        selector = self._chooser.selector(self._plan_copy())
        return lambda chunk: kernel(self._file, selector, self.job.skip_invalid).run(chunk)

    def decoding(self, **wanted: Any) -> Decoding:
        """`wanted` are fields of ReadSettings."""
        return self._decoders.for_job(self.selection.needs, **wanted)

    def recoding(
        self,
        decoding: Decoding,
        encoder: Encoder,
        *,
        needs_mates: bool = True,
        sam: Encoding | None = None,
        is_inverted: bool = False,
    ) -> Work:
        """`sam` is the encoder's Encoding, if it writes that."""
        stages = self._plan_recode(writes_sam=sam is not None)
        if needs_mates or stages.is_projected or not self.source.format.is_native:
            self.unit = Unit.FRAGMENTS
        recode = self._chooser.recoding(stages, decoding, encoder, sam, is_inverted)
        return lambda chunk: recode(self._file, chunk)

    def tabulating(self) -> Work:
        """The selection's columns, or without any just a count: of records if they can tell."""
        late = self._stages_to_copy().late
        if not (late.columns or self._given):
            return self.copying(count_only=True)
        self.unit, stages = Unit.FRAGMENTS, self._plan_recode(writes_sam=False)
        judge = self._chooser.recoding(stages, self._chooser.decoding(stages), None, None, False)
        return lambda chunk: judge(self._file, chunk)

    def _stages_to_copy(self) -> Stages:
        return stages_to_copy(self.selection, self.source.format, self._needs_unselected)

    def _plan_copy(self) -> Stages:
        stages = self._stages = self._stages or self._stages_to_copy()
        if not stages.late.is_empty:
            needs_mates = Need.MATES in stages.late.needs and not stages.keeps_order
            regroups = needs_mates or self._must_regroup
            self.unit = max(self.unit, Unit.FRAGMENTS if regroups else Unit.NEIGHBOURS)
        return stages

    def _plan_recode(self, writes_sam: bool) -> Stages:
        self._stages = self._stages or stages_to_recode(
            self.selection, self.source.format, self._takes_slice(), writes_sam
        )
        return self._stages

    # Which chunks.

    def may_skip_all_but(self, regions: Sequence[str], intervals: list[Interval]) -> None:
        """For work that ignores what is outside some `intervals` of the graph, which are theirs."""
        graph = self.job.graph
        if not self.source.format.is_linear:
            indexed = to_look_up(graph, intervals)
        elif graph and graph.has_overlaps:  # a record on one contig may have bases of another
            indexed = None
        else:
            indexed = Chooser(self.job, Selection(tuple(regions)), self._decoders).places.indexed
        self._chooser.places = self._chooser.places._replace(indexed=indexed)

    def slice(self, selection: Selection) -> Route:
        """A further pass over some places, for one who makes many; they share the index."""
        part = copy.copy(self)
        part.selection, part._chooser = selection, Chooser(self.job, selection, self._decoders)
        part._index, part._is_slice, part._given, part._stages = self._index, True, None, None
        part._is_indexed()  # so that a wrong region is refused at once
        return part

    def feed(self, consume: Callable[[Iterable[Chunk]], None], output: Restartable) -> None:
        """Call `consume` with the chunks; a second time, if the first was in vain."""
        feed_in_turn([self], lambda chunks: consume(chunk for _, chunk in chunks), output)

    def chunks(self, can_restart: bool = False, reads_ahead: bool = True) -> Iterator[Chunk]:
        """Whole fragments may end in NotGrouped, if they prove not to have been."""
        job = self.job
        if self._given and self.unit is Unit.FRAGMENTS:
            return self._given.fragments()
        index, sieve = self._index if self._is_indexed() else None, self._sieve()
        if self.unit is Unit.FRAGMENTS and not (index or sieve or self._must_regroup):
            self._is_streaming = True
            return fragment_chunks(job, self._unread(reads_ahead), can_restart)
        self._file, are_together = index or self.source, self.unit is Unit.NEIGHBOURS
        if index:
            chunks = index.chunks(self._chooser.places.indexed or [], job, are_together)
        else:
            chunks = self._unread(reads_ahead).chunks(job.chunk_bytes, are_together)
        if sieve:
            chunks = job.pool.map(lambda chunk: Sieve(self._file, sieve).sieve(chunk), chunks)
        return regroup(job, self._file, chunks) if self.unit is Unit.FRAGMENTS else chunks

    def _sieve(self) -> Selector | None:
        """Where few records are taken, only those are regrouped."""
        if self._stages is None or self.unit is not Unit.FRAGMENTS or self._needs_unselected:
            return None
        if Need.MATES in self._stages.late.needs and not self._is_sorted():
            return None  # as a mate may lie outside the places
        early = self._stages.early
        are_few = early.has_places or (early.names and not early.leaves_names_out)
        return self._chooser.selector(self._stages) if are_few else None

    @cached_property
    def _index(self) -> IndexedFile | None:
        path = find_index(self.source)
        if path is None:
            return None
        self._decoders.on_graph()
        is_begun = self.source.is_begun
        return IndexedFile(self.job.reopened(self.source, False) if is_begun else self.source, path)

    def _is_indexed(self) -> bool:
        is_all_needed = self._chooser.places.indexed is None or self._needs_unselected
        return not (is_all_needed or self._given) and self._index is not None

    def _takes_slice(self) -> bool:
        """A file that is known to be sorted is not all regrouped for the sake of a region."""
        if self._needs_unselected or self._given or not self.selection.has_places:
            return False
        has_paths = self.source.format.is_native or self.job.graph
        return self._is_sorted() or self._is_slice or not has_paths

    def _is_sorted(self) -> bool:
        return self.source.header.sort_order == "position" or self._is_indexed()

    def _unread(self, reads_ahead: bool) -> Source:
        source = self.source
        is_slow = reads_ahead and source.input.pool.threads < self.job.pool.threads
        if source.is_begun or (is_slow and not source.stored_format.transcoder):
            return self.job.reopened(source)
        source.is_begun = True
        return source


def feed_in_turn(
    routes: Sequence[Route],
    consume: Callable[[Iterable[tuple[int, Chunk]]], None],
    output: Restartable,
) -> None:
    """Give `consume` the chunks of one input after another, each with its input's number."""
    job = routes[0].job
    can_restart = output.can_restart and all(each.source.input.size is not None for each in routes)
    if any(route.unit is Unit.FRAGMENTS for route in routes[1:]):
        job.sorters_planned.add("regrouping")  # as the first sorter is made before that is known

    def numbered(number: int) -> Iterator[tuple[int, Chunk]]:
        chunks = routes[number].chunks(can_restart)
        return ((number, chunk) for chunk in chunks)

    def in_turn() -> Iterator[tuple[int, Chunk]]:
        return chain(numbered(0), chain.from_iterable(map(numbered, range(1, len(routes)))))

    def is_for_lack_of_grouping(error: DataError) -> bool:
        suspects = (
            each for each in routes if each._is_streaming and each.source.name == error.file
        )
        return error.is_of_fragment and any(proves_ungrouped(job, each.source) for each in suspects)

    try:
        consume(in_turn())
    except DataError as error:
        may_be_parted = error.is_of_fragment and not isinstance(error, GraphNeeded)
        if may_be_parted and not can_restart and any(each._is_streaming for each in routes):
            add_note(error, "If the read has other records further off, --collate would join them.")
        if not (can_restart and (isinstance(error, NotGrouped) or is_for_lack_of_grouping(error))):
            raise
        output.restart()
        for route in routes:
            route._must_regroup = True
        consume(in_turn())
