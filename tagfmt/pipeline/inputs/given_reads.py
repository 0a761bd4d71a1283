"""Bringing the reads that GAF or GAM lacks together with its records."""

import re
from collections.abc import Iterator

from tagfmt.errors import DataError, blaming
from tagfmt.formats.detection import binary_format, open_source
from tagfmt.formats.gaf.given_reads import LinearReadLines, ReadLines
from tagfmt.formats.table import titles
from tagfmt.io.files.input import Input, file_names
from tagfmt.io.files.lines import line_chunks
from tagfmt.io.notices import tell
from tagfmt.pipeline.fragments.regrouping import regroup
from tagfmt.pipeline.job import Job
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import RECORDS_PER_FILE
from tagfmt.records.header import Header, is_kind, line_fields
from tagfmt.records.source import Source

_SAM_START = re.compile(rb"@(HD\tVN|SQ\tSN|(RG|PG)\tID):|@CO\t")


def given_reads(job: Job, source: Source) -> "GivenReads | None":
    """A script may give --reads with each aligner's file, whether or not it needs them."""
    if not job.options.get("reads"):
        return None
    if not source.format.takes_reads:
        tell(f"--reads is not used, as {source.stored_format.title} has its reads' bases")
        return None
    return GivenReads(job, source)


class GivenReads:
    """The files of --reads. The read groups of those that have a header join the input's."""

    def __init__(self, job: Job, source: Source) -> None:
        paths = file_names(job.options.get("reads"))
        self._job = job
        self._source = source
        self._files = [self._recognised(file) for file in job.inputs(paths)]
        source.companions = [file.name for file in self._files]
        for file in self._files:
            if isinstance(file, Source):
                source.header = _with_groups_and_programs(source.header, file.header)

    def fragments(self) -> Iterator[Chunk]:
        """Chunks of whole fragments in order of name, with a line for every read of that name."""
        return regroup(self._job, self._source, self._chunks())

    def _recognised(self, file: Input) -> Input | Source:
        if not (binary_format(file.stream) or _SAM_START.match(file.stream.peek(8))):
            return file
        source = open_source(file, self._job.context)
        if not source.format.is_linear:
            linear = titles(lambda format: format.is_linear)
            raise DataError(f"--reads takes FASTQ, FASTA, {linear}", file.name)
        return source

    def _chunks(self) -> Iterator[Chunk]:
        yield from self._source.chunks(self._job.chunk_bytes)
        for number, file in enumerate(self._files, 1):
            with blaming(file.name):
                if isinstance(file, Source):
                    lines = self._linear_chunks(file, number * RECORDS_PER_FILE)
                else:
                    lines = self._text_chunks(file, number * RECORDS_PER_FILE)
                yield from map(self._source.format.given_records, lines)

    def _text_chunks(self, file: Input, numbered_after: int) -> Iterator[Chunk]:
        reader = ReadLines()
        first = numbered_after + 1
        for chunk in line_chunks(file.text(), self._job.chunk_bytes):
            yield Chunk(reader.read(*chunk).take(), first)
            first = numbered_after + reader.count + 1
        reader.finish()
        yield Chunk(reader.take(), first)

    def _linear_chunks(self, file: Source, numbered_after: int) -> Iterator[Chunk]:
        def as_lines(chunk: Chunk) -> Chunk:
            return Chunk(LinearReadLines(file).run(chunk).trimmed(), numbered_after + chunk.first)

        return self._job.pool.map(as_lines, file.chunks(self._job.chunk_bytes))


def _with_groups_and_programs(header: Header, other: Header) -> Header:
    """With those of the other's read groups and programs whose IDs are new."""

    def identity(line: str) -> tuple[str, str | None]:
        return line[:3], line_fields(line).get("ID")

    taken = set(map(identity, header.lines))
    new = (
        line for line in other.lines if is_kind(line, "RG", "PG") and identity(line) not in taken
    )
    return Header((*header.lines, *new))
