"""Taking a file's reads to a table, by the quickest way that is exact."""

from collections.abc import Iterable

from tagfmt.analysis.depth.counters import LinearCounter, Row
from tagfmt.analysis.depth.tables import Table
from tagfmt.pipeline.recode.decoding import DecodedInput
from tagfmt.pipeline.selection import indexed_chunks, recoded_in_regions
from tagfmt.pipeline.summary import Summary, add_to_summary
from tagfmt.records.chunks import Chunk
from tagfmt.records.kernel import Kernel
from tagfmt.records.references import match_references


class Counting:
    can_restart = True

    def __init__(self, table: Table, decoded: DecodedInput) -> None:
        self._table = table
        self._decoded = decoded
        self._job, self._source = table.job, decoded.source

    def run(self, collate: bool) -> None:
        self.restart()
        job, source, table = self._job, self._source, self._table
        found = indexed_chunks(job, source, table.request.regions, table.intervals or [])
        if row := self._linear_row():
            file_info, chunks = found or (source, source.chunks())
            self._take(
                job.pool.map(
                    lambda chunk: LinearCounter(
                        file_info, table.coverage, table.chosen, row, job.skip_invalid
                    ).run(chunk),
                    chunks,
                )
            )
        elif found:
            self._take(recoded_in_regions(job, self._decoded, found, table.counter))
        elif source.format.is_native and not (table.needs_mates and table.graph.has_joins):
            self._count(source.chunks())  # each line says all of itself
        else:
            self._decoded.feed(self._count, self, collate)
        table.coverage.finish()

    def restart(self) -> None:
        self._job.summary = Summary()
        self._table.restart()

    def _linear_row(self) -> Row | None:
        """With joins, a record may stand for another path, and projecting may move it."""
        table = self._table
        if not self._source.format.is_linear or table.request.matches_only or table.graph.has_joins:
            return None
        return table.row_of(match_references(self._source, table.graph, self._job.contigs))

    def _count(self, chunks: Iterable[Chunk]) -> None:
        counter = self._table.counter
        self._take(self._job.pool.map(lambda chunk: self._decoded.recode(chunk, counter), chunks))

    def _take(self, kernels: Iterable[Kernel]) -> None:
        for kernel in kernels:
            self._table.coverage.take_carries(kernel.data)
            add_to_summary(self._job.summary, kernel)
