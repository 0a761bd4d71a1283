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
from typing import Any, Protocol, TypeVar

from tagfmt.errors import UsageError
from tagfmt.formats.sam.encoder import SamEncoder
from tagfmt.formats.sam.format import SAM
from tagfmt.model.context import Tally
from tagfmt.pipeline.choose.indexed import IndexedFile, find_index
from tagfmt.pipeline.choose.places import Places, find_places
from tagfmt.pipeline.choose.selectors import Selectors
from tagfmt.pipeline.choose.sifter import Sifter
from tagfmt.pipeline.choose.stages import part_selection
from tagfmt.pipeline.copy.copier import Copier, Sieve
from tagfmt.pipeline.copy.shards import Mover
from tagfmt.pipeline.fragments.grouping import fragment_chunks
from tagfmt.pipeline.fragments.regrouping import NotGrouped, regroup
from tagfmt.pipeline.inputs.given_reads import GivenReads
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.decoding import Decoders, Decoding
from tagfmt.pipeline.recode.encoding import write_settings
from tagfmt.pipeline.recode.recoder import Recoder
from tagfmt.records.chunks import Chunk
from tagfmt.records.codec import Encoder
from tagfmt.records.format import Encoding, FileInfo
from tagfmt.records.kernel import Kernel
from tagfmt.records.regions import Interval
from tagfmt.records.source import Source
from tagfmt.selection.needs import Need
from tagfmt.selection.selection import Selection
from tagfmt.selection.selector import AlignmentJudge, Selector

Work = Callable[[Chunk], Kernel]
_Recoder = TypeVar("_Recoder", bound=Recoder)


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
        self._file: FileInfo = source
        self._needs_unselected = needs_unselected
        self._contigs = job.input_contigs or (None if is_reprojected else job.contigs)
        self._decoders = Decoders(job, source, self._contigs)
        self._given = GivenReads(job, source) if job.options.get("reads") else None
        self._must_regroup = job.options.get("collate", False)
        self._is_slice = False
        self._sieve: Selector | None = None

    # What is to be done with each chunk.

    def copying(self, is_inverted: bool = False, **how: Any) -> Work:
        """The selected records, untouched but for `how`, which are a Copier's arguments."""
        selector, verdicts = self._copy_choice(is_inverted)
        skips = self.job.skip_invalid
        return lambda chunk: Copier(
            self._file, selector, skips, verdicts=verdicts(chunk, skips), **how
        ).run(chunk)

    def moving_fragments(self) -> Work:
        """The same for whole fragments, with their comments, and unparsed if all are selected."""
        self.unit = Unit.FRAGMENTS
        if self.selection.is_empty:
            return lambda chunk: Mover(self._file).run(chunk)
        return self.copying(keeps_comments=True)

    def narrowing_fragments(self) -> Callable[[Chunk], Chunk]:
        """Leaves the selected records and those too faulty to tell, each knowing its place."""
        self.unit = Unit.FRAGMENTS
        selector, verdicts = self._copy_choice(False)
        if selector is None:
            return lambda chunk: chunk
        return lambda chunk: Sieve(self._file, selector, verdicts(chunk, True)).sieve(chunk)

    def on_records(self, kernel: Callable[[FileInfo, Selector | None, bool], Kernel]) -> Work:
        """For a kernel of SAM records that asks the selector itself."""
        selector = self._selectors.of_records(self.selection)
        return lambda chunk: kernel(self._file, selector, self.job.skip_invalid).run(chunk)

    def decoding(self, **wanted: Any) -> Decoding:
        """`wanted` are fields of ReadSettings."""
        return self._decoders.for_job(self.selection.needs, **wanted)

    def recoding(
        self,
        decoding: Decoding,
        encoder: Encoder | None,
        *,
        needs_mates: bool = True,
        projected: Encoding | None = None,
        is_inverted: bool = False,
    ) -> Work:
        """`projected` is the encoder's Encoding, if it writes SAM. Without one, only judge."""
        format = self.source.format
        if needs_mates or not format.is_native or Need.PLACE in self.selection.needs:
            self.unit = Unit.FRAGMENTS
        early, late = part_selection(self.selection, format, True, self._takes_slice())
        before = self._selectors.of_records(early, is_inverted and late.is_empty)
        takes_few = early.has_places or (early.names and not early.leaves_names_out)
        if takes_few and not self._needs_unselected:
            self._sieve = before
        judge, by_name = None, None
        if not (late.is_empty and encoder):
            decoding, judge, by_name = self._judging(late, decoding, projected, is_inverted)
        encoder, judge = (encoder, judge) if encoder else (judge, None)
        assert encoder
        codec = (decoding.decoder, encoder, decoding.sequences, self.job.skip_invalid)
        run = self._runner(late)
        return lambda chunk: run(
            Recoder(self._file, *codec, before=before, by_name=by_name, judge=judge), chunk
        )

    def tabulating(self) -> Work:
        """The selection's columns, or without any just a count: of records if they can tell."""
        columns = self.selection.columns
        early = part_selection(self.selection, self.source.format, False).of_records
        if early.columns if columns else not self._given:
            return self.copying(count_only=True)
        late = part_selection(self.selection, self.source.format, True, self._takes_slice())[1]
        return self.recoding(self._decoders.for_words(self._needs_of(late)), None)

    # Which chunks.

    def may_skip_all_but(self, regions: Sequence[str], intervals: list[Interval]) -> None:
        """For work that ignores what is outside some `intervals` of the graph, which are theirs."""
        indexed: list[Interval] | None = intervals
        if self.source.format.is_linear:
            indexed = self._find_places(Selection(tuple(regions))).indexed
        self._places = self._places._replace(indexed=indexed)

    def slice(self, selection: Selection) -> Route:
        """A further pass over some places, for one who makes many; they share the index."""
        part = copy.copy(self)
        part.selection, part._index, part._is_slice, part._given = (
            selection,
            self._index,
            True,
            None,
        )
        part._places = part._find_places(selection)
        return part

    def feed(self, consume: Callable[[Iterable[Chunk]], None], output: Restartable) -> None:
        """Call `consume` with the chunks; a second time, if the first was in vain."""
        feed_in_turn([self], lambda chunks: consume(chunk for _, chunk in chunks), output)

    def chunks(self, can_restart: bool = False, reads_ahead: bool = True) -> Iterator[Chunk]:
        """Whole fragments may end in NotGrouped, if they prove not to have been."""
        job = self.job
        if self._given and self.unit is Unit.FRAGMENTS:
            return self._given.fragments()
        index = self._index if self._is_indexed() else None
        if self.unit is Unit.FRAGMENTS and not (index or self._sieve or self._must_regroup):
            return fragment_chunks(job, self._unread(reads_ahead), can_restart)
        are_together = self.unit is Unit.NEIGHBOURS
        self._file = index or self.source
        if index:
            chunks = index.chunks(self._places.indexed or [], job, are_together)
        else:
            chunks = self._unread(reads_ahead).chunks(job.chunk_bytes, are_together)
        if self.unit is not Unit.FRAGMENTS:
            return chunks
        if sieve := self._sieve:
            chunks = job.pool.map(lambda chunk: Sieve(self._file, sieve).sieve(chunk), chunks)
        return regroup(job, self._file, chunks)

    @property
    def _selectors(self) -> Selectors:
        return Selectors(self.job, self.source, self._places, self._decoders)

    @cached_property
    def _places(self) -> Places:
        return self._find_places(self.selection)

    def _find_places(self, selection: Selection) -> Places:
        if selection.has_places:
            self._decoders.on_graph()
        return find_places(self.job, self.source, selection, self._contigs)

    @cached_property
    def _index(self) -> IndexedFile | None:
        path = find_index(self.source)
        if path is None:
            return None
        self._decoders.on_graph()
        is_begun = self.source.is_begun
        return IndexedFile(self.job.reopened(self.source, False) if is_begun else self.source, path)

    def _is_indexed(self) -> bool:
        is_all_needed = self._needs_unselected or self._given or self._places.indexed is None
        return not is_all_needed and self._index is not None

    def _takes_slice(self) -> bool:
        """A sorted file gives the same with its index as without, and is not all regrouped."""
        if self._needs_unselected or self._given or not self.selection.has_places:
            return False
        is_sorted = self.source.header.sort_order == "position" or self._is_indexed()
        return self._is_slice or is_sorted or not self.job.graph

    def _unread(self, reads_ahead: bool) -> Source:
        source = self.source
        is_slow = reads_ahead and source.input.pool.threads < self.job.pool.threads
        if source.is_begun or (is_slow and not source.stored_format.transcoder):
            return self.job.reopened(source)
        source.is_begun = True
        return source

    def _needs_of(self, late: Selection) -> set[Need]:
        """Without the graph, GAM still tells which nodes it is on, if they go by ID."""
        place = Need.STRAND if self.source.format.is_opaque else Need.PATH
        return late.needs | ({place} if late.has_places else set())

    def _copy_choice(
        self, is_inverted: bool
    ) -> tuple[Selector | None, Callable[[Chunk, bool], object]]:
        early, late = part_selection(self.selection, self.source.format, False)
        selector = self._selectors.of_records(early, is_inverted, always=not late.is_empty)
        if late.is_empty:
            return selector, lambda chunk, skips: None
        needs_mates = Need.MATES in late.needs or self._must_regroup
        self.unit = max(self.unit, Unit.FRAGMENTS if needs_mates else Unit.NEIGHBOURS)
        decoding = self._decoders.for_words(self._needs_of(late))
        decoding, judge, by_name = self._judging(late, decoding, None, False)
        assert judge
        codec, run = (decoding.decoder, judge, decoding.sequences), self._runner(late)

        def verdicts(chunk: Chunk, skips: bool) -> object:
            return run(Sifter(self._file, *codec, skips, by_name=by_name), chunk).verdicts

        return selector, verdicts

    def _runner(self, late: Selection) -> Callable[[_Recoder, Chunk], _Recoder]:
        """A decoder that needs no bases takes M for =, which must not pass for an identity."""
        needs_matches = Need.MATCHES in late.needs

        def run(recoder: _Recoder, chunk: Chunk) -> _Recoder:
            recoder.run(chunk)
            if needs_matches and recoder.tallies[Tally["ASSUMED_MATCHES"]]:
                raise UsageError(
                    f"{self.source.name} has M in its CIGARs, so only the reads can tell its "
                    "matches; pass them with --reads"
                )
            return recoder

        return run

    def _judging(
        self, late: Selection, decoding: Decoding, projected: Encoding | None, is_inverted: bool
    ) -> tuple[Decoding, Encoder | None, Selector]:
        """No judge is needed beside an encoder of SAM, which asks of each record that it writes."""
        is_written = projected is not None
        if not is_written and Need.PLACE in late.needs:
            projected = SAM.encoding(self.source, decoding.graph, write_settings(self.job))
            decoding = decoding._replace(graph=projected.graph)
        selector = self._selectors.of_alignments(late, projected, is_inverted)
        if projected is None:
            return decoding, AlignmentJudge(selector), selector
        assert isinstance(projected.encoder, SamEncoder)
        projected.encoder.select(selector, only_judges=not is_written)
        return decoding, None if is_written else projected.encoder, selector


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

    try:
        consume(in_turn())
    except NotGrouped:
        if not can_restart:
            raise
        output.restart()
        for route in routes:
            route._must_regroup = True
        consume(in_turn())
