"""Making the compiled selectors of one input, with no more than their words need."""

from typing import NamedTuple

from tagfmt.errors import UsageError
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.pipeline.choose.places import Places
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.decoding import Decoders
from tagfmt.records.format import Encoding
from tagfmt.records.header import Header, references
from tagfmt.records.source import Source
from tagfmt.selection.needs import Need
from tagfmt.selection.selection import Selection
from tagfmt.selection.selector import Intervals, Selector
from tagfmt.selection.words import Vocabulary


class Selectors(NamedTuple):
    job: Job
    source: Source
    places: Places
    decoders: Decoders

    def of_records(
        self, selection: Selection, is_inverted: bool = False, always: bool = False
    ) -> Selector | None:
        """None if it would take everything, unless one is `always` wanted."""
        if selection.is_empty and not (is_inverted or always):
            return None
        needs = selection.needs | ({Need.PATH} if self.places.need_alignments else set())
        decoding = None
        if Need.PATH in needs or (
            Need.MATCHES in needs and (self.source.format.is_native or self.job.graph)
        ):
            decoding = self.decoders.for_words(needs)
        words = Vocabulary(
            self.source,
            [contig.name for contig in self.source.references],
            reads_bases=bool(needs & {Need.BASES, Need.QUALITIES}),
            decoder=decoding.decoder if decoding else None,
            graph=decoding.sequences if decoding else None,
            reference=self._reference(selection),
        )
        return self._selector(selection, words, is_inverted)

    def of_alignments(
        self, selection: Selection, projected: Encoding | None, is_inverted: bool
    ) -> Selector:
        contigs = references(projected.header or Header()) if projected else []
        words = Vocabulary(
            self.source, [contig.name for contig in contigs], reference=self._reference(selection)
        )
        return self._selector(selection, words, is_inverted)

    def _selector(self, selection: Selection, words: Vocabulary, is_inverted: bool) -> Selector:
        regions, targets = (
            Intervals(each, self.places.need_alignments)
            if each is not None and selection.has_places
            else None
            for each in (self.places.regions, self.places.targets)
        )
        return Selector(selection, words, regions, targets, is_inverted)

    def _reference(self, selection: Selection) -> ContigIndex | None:
        if Need.REFERENCE not in selection.needs:
            return None
        if self.job.reference is None:
            raise UsageError("off_contig needs a graph with contigs; pass -g, and --contigs")
        return self.job.reference
