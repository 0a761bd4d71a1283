"""The inputs of a merge."""

from collections.abc import Iterable, Iterator

from tagfmt.errors import DataError
from tagfmt.io.sorting.blocks import Block
from tagfmt.io.threads import Pool
from tagfmt.pipeline.copy.copier import Copier, Renames
from tagfmt.pipeline.copying import rewriter
from tagfmt.pipeline.inputs.header_merging import Changes
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.sink import Sink
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo, Format
from tagfmt.records.header import Header
from tagfmt.records.kernel import Kernel
from tagfmt.records.keys import Keyer, in_order
from tagfmt.records.source import Source


class MergeInput:
    """One input, as sorted blocks in the output's format."""

    def __init__(
        self,
        job: Job,
        source: Source,
        rank: int,
        format: Format,
        order: str,
        merged: Header,
        changes: Changes,
    ) -> None:
        self._job = job
        self._source = source
        self._rank = rank
        self._order = order
        self._renames = None
        if changes != Changes({}, {}, None, []):
            self._renames = Renames(*changes)
        if order == "position" and changes.contigs != sorted(changes.contigs):
            raise DataError(
                "its contigs are in another order than the other files'; give them one order",
                source.name,
            )
        self._is_rewritten = bool(self._renames) or format is not source.format
        self._file_info = FileInfo(
            source.name, format, merged if self._is_rewritten else source.header
        )
        self._writer = rewriter(self._file_info, format) if self._is_rewritten else None

    def blocks(self, pool: Pool, sink: Sink) -> Iterator[Block]:
        chunks = self._source.chunks(self._job.chunk_bytes)
        if self._is_rewritten:
            chunks = self._rewritten(pool.map(self._copy, chunks), sink)
        for keyer in in_order(pool.map(self._key, chunks)):
            sink.count(sink.result_of(keyer))
            yield keyer.block

    def _copy(self, chunk: Chunk) -> tuple[Kernel, int]:
        copier = Copier(
            self._source,
            self._writer,
            renames=self._renames,
            skip_invalid=self._job.skip_invalid,
        )
        return copier.run(chunk), chunk.first

    def _rewritten(self, copied: Iterable[tuple[Kernel, int]], sink: Sink) -> Iterator[Chunk]:
        for copier, first in copied:
            sink.count(sink.result_of(copier))
            self._job.summary.records -= copier.records  # they are counted again when keyed
            yield Chunk(copier.data, first)

    def _key(self, chunk: Chunk) -> Keyer:
        return Keyer(self._file_info, self._order, self._job.skip_invalid, self._rank).run(chunk)
