"""The decoders of one input, with the graph only if they need it."""

from typing import Any, NamedTuple

from tagfmt.graph.choice import ContigPatterns
from tagfmt.graph.store import Graph
from tagfmt.model.sequences import Sequences
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.placing import place_records, plain_settings
from tagfmt.records.codec import Decoder
from tagfmt.records.settings import ReadSettings
from tagfmt.records.source import Source
from tagfmt.selection.needs import Need

_TOLD_BY_GRAPH = {Need.EDITS, Need.MATCHES, Need.STRAND, Need.BASES, Need.PATH, Need.PLACE}
"""Some of these can be had without it, if less surely."""
_TOLD_BY_EDITS = {Need.EDITS, Need.MATCHES, Need.PATH, Need.PLACE}


class Decoding(NamedTuple):
    decoder: Decoder
    graph: Graph | None
    """That which the alignments are on: the job's, or one that a header implies."""

    @property
    def sequences(self) -> Sequences | None:
        return self.graph.sequences if self.graph else None


class Decoders:
    def __init__(self, job: Job, source: Source, contigs: ContigPatterns | None) -> None:
        self._job, self.source, self.contigs = job, source, contigs
        self._on_graph: ReadSettings | None = None

    def on_graph(self) -> ReadSettings:
        """From here on, the source's syntax also tells where on the graph a record lies."""
        self._on_graph = self._on_graph or place_records(self._job, self.source, self.contigs)
        return self._on_graph

    def for_job(self, needs: set[Need], **wanted: Any) -> Decoding:
        """`wanted` are fields of ReadSettings; a selection's `needs` may add to them."""
        return self._make(self.on_graph()._replace(**wanted), needs)

    def for_words(self, needs: set[Need]) -> Decoding:
        """For nothing but a selection."""
        if needs & _TOLD_BY_GRAPH:
            settings = self.on_graph()
        else:
            settings = plain_settings(self._job, None, None)
        return self._make(
            settings._replace(needs_places=False, needs_edits=False, needs_strands=False), needs
        )

    def _make(self, settings: ReadSettings, needs: set[Need]) -> Decoding:
        if not self.source.format.is_linear:  # whose words are in its records
            settings = settings._replace(
                needs_bases=settings.needs_bases or bool(needs & {Need.BASES, Need.PLACE}),
                needs_places=settings.needs_places or bool(needs & {Need.PATH, Need.PLACE}),
                needs_edits=settings.needs_edits or bool(needs & _TOLD_BY_EDITS),
                needs_strands=settings.needs_strands or Need.STRAND in needs,
            )
        settings = settings._replace(has_reads=bool(self._job.options.get("reads")))
        decoder, graph = self.source.format.decoder(self.source, settings)
        decoder.is_unpaired = settings.is_unpaired
        return Decoding(decoder, graph)
