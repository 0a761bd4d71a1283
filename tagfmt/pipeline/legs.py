"""From one input to one output: whether records are copied or recoded, and under what header."""

from tagfmt.errors import DataError, UsageError
from tagfmt.graph.choice import choose_contigs
from tagfmt.io.notices import tell
from tagfmt.pipeline.copy.copier import Copier, Renames
from tagfmt.pipeline.inputs.header_merging import NO_CHANGES, Changes
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.recode.encoding import wanted_for, write_settings
from tagfmt.pipeline.route import Route, Unit, Work
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import Encoding, FileInfo
from tagfmt.records.header import Header
from tagfmt.records.kernel import Kernel
from tagfmt.records.linear import LinearSyntax
from tagfmt.records.references import AmbiguousContig, match_references
from tagfmt.records.settings import ContigChoice, ProjectionSettings
from tagfmt.records.source import Source


class Leg:
    def __init__(
        self, route: Route, target: Target, is_canonical: bool, splits_pairs: bool
    ) -> None:
        self.route = route
        job, source, self._format = route.job, route.source, target.format
        self._changes = NO_CHANGES
        self._encoding: Encoding | None = None
        self._is_rewritten = is_canonical or self._format is not source.format
        self.header: Header | None = source.header
        if _is_recoded(job, source, target, is_canonical):
            self._encoding = self._encode(splits_pairs)
            self.header = self._encoding.header
        self._own = self.written = FileInfo(source.name, self._format, self.header or Header())

    @property
    def keeps_order(self) -> bool:
        return self._encoding is None and self.route.unit is not Unit.FRAGMENTS

    @property
    def is_untouched(self) -> bool:
        """Whether all its records go out just as they came."""
        is_copied = self._encoding is None and self._changes == NO_CHANGES and not self._writer()
        return is_copied and self.route.selection.is_empty

    def fit_to(self, merged: Header, changes: Changes) -> None:
        if changes != NO_CHANGES:
            self._changes, self._is_rewritten = changes, True
            self.written = FileInfo(self._own.name, self._format, merged)

    def check_can_merge(self, order: str) -> None:
        if order == "position" and self._changes.contigs != sorted(self._changes.contigs):
            raise DataError(
                "its contigs are in another order than the other files'; give them to sort instead",
                self._own.name,
            )

    def work(self, keeps_comments: bool = False, is_inverted: bool = False) -> Work:
        renames = Renames(*self._changes) if self._changes != NO_CHANGES else None
        writer = self._writer()
        if self._encoding is None:
            return self.route.copying(
                is_inverted, writer=writer, renames=renames, keeps_comments=keeps_comments
            )
        recode = self.route.recoding(
            self._decoding,
            self._encoding.encoder,
            sam=self._encoding if self._format.is_linear else None,
            is_inverted=is_inverted,
        )

        def renamed(chunk: Chunk) -> Kernel:
            kernel = recode(chunk)
            copier = Copier(self._own, writer=writer, renames=renames, keeps_comments=True)
            kernel.output = copier.run(Chunk(kernel.data, chunk.first)).output
            return kernel

        return renamed if renames else recode

    def _writer(self) -> LinearSyntax | None:
        syntax = self.written.syntax
        return syntax if self._is_rewritten and isinstance(syntax, LinearSyntax) else None

    def _encode(self, splits_pairs: bool) -> Encoding:
        job, source, format = self.route.job, self.route.source, self._format
        settings = write_settings(job, source if format.is_linear else None, splits_pairs)
        decoding = self.route.decoding(**wanted_for(job, source, format))
        encoding = format.encoding(source, decoding.graph, settings)
        self._decoding = decoding._replace(graph=encoding.graph)
        return encoding


def _is_recoded(job: Job, source: Source, target: Target, is_canonical: bool) -> bool:
    if source.format.is_linear and target.format.is_linear:
        return is_reprojected(job, source, target, is_canonical)
    if job.options.get("reads") and not target.format.can_write:
        raise UsageError(f"{target.format.title} is only copied, so --reads can add nothing to it")
    is_edited = is_canonical or any(map(job.options.get, ("reads", "unpaired")))
    return source.format is not target.format or (is_edited and target.format.can_write)


def is_reprojected(job: Job, source: Source, target: Target, is_canonical: bool) -> bool:
    """SAM, BAM and CRAM stand for each other, unless the options ask for other records."""
    if not (source.format.is_linear and target.format.is_linear):
        return False
    if write_settings(job).projection != ProjectionSettings(ContigChoice(job.contigs)):
        return True
    if job.options.get("unpaired"):
        return True
    if not (job.contigs and job.graph):
        return bool(job.contigs)
    # To CRAM, --contigs may only be saying which are its reference.
    has_cram = bool(source.stored_format.transcoder or target.stored_format.transcoder)
    try:
        own = set(filter(None, match_references(source, job.graph, job.input_contigs)))
    except (AmbiguousContig, DataError):
        return not has_cram
    chosen = set(choose_contigs(job.graph, job.contigs))
    if is_canonical and has_cram and chosen < own:
        tell("to or from CRAM, convert keeps all its input's contigs; view keeps only --contigs")
        return False
    return (is_canonical and not has_cram) or not own <= chosen
