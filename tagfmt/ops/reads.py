"""Bringing the reads that a GAF file lacks together with its lines."""

from collections.abc import Iterator, Sequence

from tagfmt.errors import blaming
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import PLACES_PER_FILE, Source
from tagfmt.gaf.reads import ReadLines
from tagfmt.io.input import FileName
from tagfmt.io.lines import line_chunks
from tagfmt.ops.grouping import regroup
from tagfmt.ops.job import Job


def with_reads(job: Job, source: Source, paths: Sequence[FileName]) -> Iterator[Chunk]:
    """Chunks of whole fragments in order of name, each with a line for every read of that name."""
    files = [job.input(path) for path in paths]
    source.companions = [file.name for file in files]

    def chunks() -> Iterator[Chunk]:
        yield from source.chunks(job.chunk_bytes)
        for number, file in enumerate(files, 1):
            with blaming(file.name):
                yield from _read_chunks(
                    line_chunks(file.text(), job.chunk_bytes), number * PLACES_PER_FILE
                )

    return regroup(job, source, chunks())


def _read_chunks(lines: Iterator[tuple[bytes, int]], numbered_after: int) -> Iterator[Chunk]:
    reader = ReadLines()
    first = numbered_after + 1
    for chunk in lines:
        yield Chunk(reader.read(*chunk).take(), first)
        first = numbered_after + reader.count + 1
    reader.finish()
    yield Chunk(reader.take(), first)
