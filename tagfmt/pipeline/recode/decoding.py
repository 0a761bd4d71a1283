"""How the records of one input become canonical fragments."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from tagfmt.errors import UsageError
from tagfmt.formats.table import READABLE
from tagfmt.io.files.input import FileNames, file_names
from tagfmt.pipeline.fragments.grouping import Restartable, feed_fragments, fragment_chunks
from tagfmt.pipeline.inputs.given_reads import GivenReads
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.sink import Sink
from tagfmt.pipeline.placing import give_syntax, plain_settings
from tagfmt.pipeline.recode.recoder import Recoder
from tagfmt.records.chunks import Chunk
from tagfmt.records.codec import Encoder
from tagfmt.records.field_choice import FieldChoice
from tagfmt.records.format import Encoding, FileInfo, Format
from tagfmt.records.settings import WriteSettings
from tagfmt.records.source import Source

Tags = bool | str | Iterable[str]


class DecodedInput:
    """The arguments become ReadSettings."""

    def __init__(
        self,
        job: Job,
        source: Source,
        keep_tags: Tags = False,
        reads: FileNames = (),
        needs_bases: bool = True,
        needed_tags: Sequence[str] = (),
        target: Format | None = None,
        needs_places: bool = True,
    ) -> None:
        self._job = job
        self.source = source
        paths = file_names(reads)
        if paths:
            expect_reads(source)
        needs_places &= not target or target.has_alignments
        settings = plain_settings(job, source)._replace(
            fields=FieldChoice(parse_tags(keep_tags), needed_tags),
            has_reads=bool(paths),
            needs_bases=needs_bases,
            needs_places=needs_places,
            needs_edits=needs_places,
            needs_strands=needs_places,
            makes_lines=bool(target and target.is_native),
        )
        give_syntax(source, settings)
        self.decoder, self.graph = source.format.decoder(source, settings)
        self._given = (
            GivenReads(job, source, paths) if paths and source.format.takes_reads else None
        )

    def feed(
        self, consume: Callable[[Iterable[Chunk]], None], output: Restartable, collate: bool = False
    ) -> None:
        """Call `consume` with the input's whole fragments."""
        if self._given:
            consume(self.fragments())
        else:
            feed_fragments(self._job, self.source, consume, output, collate)

    def fragments(self) -> Iterator[Chunk]:
        """The same, for one who cannot start again."""
        if self._given:
            return self._given.fragments()
        return fragment_chunks(self._job, self.source)

    def encoding(self, format: Format, settings: WriteSettings | None = None) -> Encoding:
        encoding = format.encoding(
            self.source, self.graph, settings or WriteSettings(self._job.pool)
        )
        self.graph = encoding.graph
        return encoding

    def write(self, sink: Sink, encoding: Encoding, collate: bool = False) -> None:
        def consume(chunks: Iterable[Chunk]) -> None:
            sink.write(encoding.header, chunks, lambda chunk: self.recode(chunk, encoding.encoder))

        self.feed(consume, sink, collate)

    def recode(self, chunk: Chunk, encoder: Encoder, file_info: FileInfo | None = None) -> Recoder:
        """`file_info` stands for the source where the chunk was found through an index."""
        sequences = self.graph.sequences if self.graph else None
        skip_invalid = self._job.skip_invalid
        return Recoder(
            file_info or self.source, self.decoder, encoder, sequences, skip_invalid
        ).run(chunk)


def expect_reads(source: Source) -> None:
    """An aligner that aligned nothing leaves nothing to tell its format by, but for --reads."""
    if source.format.is_native and not source.stream.peek(1):
        source.format = source.stored_format = next(each for each in READABLE if each.takes_reads)


def parse_tags(tags: Tags) -> bool | list[str]:
    if isinstance(tags, bool) or tags == "all":
        return bool(tags)
    names = tags.split(",") if isinstance(tags, str) else list(tags)
    for name in names:
        if not re.fullmatch("[A-Za-z][A-Za-z0-9]", name):
            raise UsageError(f"{name!r} is not the tag of an optional field, such as RG or MM")
    return names
