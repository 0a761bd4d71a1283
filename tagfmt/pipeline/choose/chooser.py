"""At which stage each part of a selection is asked of one input, and the selectors that ask it."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, TypeVar

from tagfmt.errors import UsageError
from tagfmt.formats.sam.encoder import SamEncoder
from tagfmt.formats.sam.format import SAM
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.model.context import Tally
from tagfmt.pipeline.choose.places import Places, find_places
from tagfmt.pipeline.choose.sifter import Sifter
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.decoding import Decoders, Decoding
from tagfmt.pipeline.recode.encoding import write_settings
from tagfmt.pipeline.recode.recoder import Recoder
from tagfmt.records.chunks import Chunk
from tagfmt.records.codec import Encoder
from tagfmt.records.format import Encoding, FileInfo, Format
from tagfmt.records.header import Header, references
from tagfmt.selection.needs import Need
from tagfmt.selection.selection import Selection
from tagfmt.selection.selector import AlignmentJudge, Intervals, Selector
from tagfmt.selection.words import Vocabulary

_Recoder = TypeVar("_Recoder", bound=Recoder)


class Stages(NamedTuple):
    early: Selection
    """Asked of the input's records as they stand."""
    late: Selection
    """Asked once they are decoded, so that a read is taken whole and its mate still knows of it."""
    is_projected: bool = False
    """Whether that is asked of the alignments' records in SAM."""
    keeps_order: bool = False
    """Whether neighbouring records must do for that, even where it is asked of mates."""


def stages_to_copy(selection: Selection, format: Format, has_unselected: bool) -> Stages:
    if format.is_native:
        can_tell = Need.PLACE not in selection.needs
    else:
        is_hidden = format.is_opaque and (selection.has_flags or selection.has_places)
        can_tell = not (selection.has_words or is_hidden)
    whole = stages_to_recode(selection, format, is_slice=True, writes_sam=False)
    if not can_tell:
        return whole
    early, late = selection.parted_by_flags(format.fragment_flags)
    if has_unselected and not late.is_empty:  # which may be recoded, and so be judged only late
        early, late = whole.early, whole.late
    return Stages(early, late, keeps_order=True)


def stages_to_recode(
    selection: Selection, format: Format, is_slice: bool, writes_sam: bool
) -> Stages:
    """A slice is only the records in the selection's places, which is all that an index gives."""
    if format.is_linear:
        return Stages(selection, Selection())
    is_projected = writes_sam or Need.PLACE in selection.needs
    if is_slice and not format.is_opaque:
        return Stages(selection.only_places(), selection.without_places(), is_projected)
    return Stages(Selection(), selection, is_projected)


class Chooser:
    """What it makes `is_inverted` takes the records that it would otherwise leave."""

    def __init__(self, job: Job, selection: Selection, decoders: Decoders) -> None:
        self._job, self._selection, self._decoders = job, selection, decoders
        self._source = decoders.source

    @cached_property
    def places(self) -> Places:
        if self._selection.has_places:
            self._decoders.on_graph()
        return find_places(self._job, self._source, self._selection, self._decoders.contigs)

    def selector(self, stages: Stages, is_inverted: bool = False) -> Selector | None:
        """For the early stage; None if nothing is asked at either."""
        early, format = stages.early, self._source.format
        if early.is_empty and stages.late.is_empty and not is_inverted:
            return None
        needs = early.needs | ({Need.PATH} if self.places.need_alignments else set())
        can_decode = Need.MATCHES in needs and (format.is_native or self._job.graph)
        decoding = self._decoders.for_words(needs) if Need.PATH in needs or can_decode else None
        words = Vocabulary(
            self._source,
            [contig.name for contig in self._source.references],
            reads_bases=bool(needs & {Need.BASES, Need.QUALITIES}),
            decoder=decoding.decoder if decoding else None,
            graph=decoding.sequences if decoding else None,
            reference=self._reference(early),
        )
        return self._compiled(early, words, is_inverted)

    def sifting(self, stages: Stages) -> Callable[[FileInfo, Chunk, bool], object]:
        """What gives a Copier the verdicts of the late stage, skipping invalid records or not."""
        if stages.late.is_empty:
            return lambda file, chunk, skips: None
        decoding, judge, late = self._judging(stages, self.decoding(stages), None, False)
        assert judge

        def sift(file: FileInfo, chunk: Chunk, skips: bool) -> object:
            sifter = Sifter(file, decoding.decoder, judge, decoding.sequences, skips, by_name=late)
            return self._run(sifter, chunk).verdicts

        return sift

    def decoding(self, stages: Stages) -> Decoding:
        """For nothing but the late stage. Without the graph, GAM still tells its nodes' IDs."""
        needs = stages.late.needs | ({Need.PLACE} if stages.is_projected else set())
        if stages.late.has_places:
            needs.add(Need.STRAND if self._source.format.is_opaque else Need.PATH)
        return self._decoders.for_words(needs)

    def recoding(
        self,
        stages: Stages,
        decoding: Decoding,
        encoder: Encoder | None,
        sam: Encoding | None,
        is_inverted: bool,
    ) -> Callable[[FileInfo, Chunk], Recoder]:
        """`sam` is the encoder's, if it writes that. Without an encoder, the judge is all."""
        if is_inverted and not stages.late.is_empty:  # as a record that fails early is not decoded
            stages = stages._replace(early=Selection(), late=self._selection)
        is_early = not stages.early.is_empty or (is_inverted and stages.late.is_empty)
        before = self.selector(stages, is_inverted) if is_early else None
        judge, late = None, None
        if not (stages.late.is_empty and encoder):
            decoding, judge, late = self._judging(stages, decoding, sam, is_inverted)
        encoder, judge = (encoder, judge) if encoder else (judge, None)
        assert encoder
        codec = (decoding.decoder, encoder, decoding.sequences, self._job.skip_invalid)
        return lambda file, chunk: self._run(
            Recoder(file, *codec, before=before, by_name=late, judge=judge), chunk
        )

    def _judging(
        self, stages: Stages, decoding: Decoding, sam: Encoding | None, is_inverted: bool
    ) -> tuple[Decoding, Encoder | None, Selector]:
        """No judge is needed beside an encoder of SAM that asks of each record as it writes it."""
        if not stages.is_projected:
            selector = self._late_selector(stages.late, Header(), is_inverted)
            return decoding, AlignmentJudge(selector), selector
        header, encoder, graph = sam or SAM.encoding(
            self._source, decoding.graph, write_settings(self._job)
        )
        assert header and isinstance(encoder, SamEncoder)
        selector = self._late_selector(stages.late, header, is_inverted)
        encoder.select(selector, only_judges=sam is None)
        return decoding._replace(graph=graph), None if sam else encoder, selector

    def _late_selector(self, late: Selection, header: Header, is_inverted: bool) -> Selector:
        contigs = [contig.name for contig in references(header)]
        words = Vocabulary(self._source, contigs, reference=self._reference(late))
        return self._compiled(late, words, is_inverted)

    def _compiled(self, part: Selection, words: Vocabulary, is_inverted: bool) -> Selector:
        regions, targets = (
            Intervals(each, self.places.need_alignments, self.places.graph)
            if each is not None and part.has_places
            else None
            for each in (self.places.regions, self.places.targets)
        )
        return Selector(part, words, regions, targets, is_inverted)

    def _reference(self, part: Selection) -> ContigIndex | None:
        if Need.REFERENCE not in part.needs:
            return None
        if self._job.reference is None:
            raise UsageError("off_contig needs a graph with contigs; pass -g, and --contigs")
        return self._job.reference

    @cached_property
    def _needs_matches(self) -> bool:
        return Need.MATCHES in self._selection.needs and not self._source.format.is_linear

    def _run(self, recoder: _Recoder, chunk: Chunk) -> _Recoder:
        """A decoder that needs no bases takes M for =, which must not pass for an identity."""
        recoder.run(chunk)
        if self._needs_matches and recoder.tallies[Tally["ASSUMED_MATCHES"]]:
            if self._job.graph:
                self._job.graph.sequences.require_bases("telling = from X under M")
            raise UsageError(
                f"{self._source.name} has M in its CIGARs, so only the reads can tell its matches; "
                "pass them with --reads"
            )
        return recoder
