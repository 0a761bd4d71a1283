"""Taking a file's reads to a table."""

from collections.abc import Iterable
from functools import partial

from tagfmt.analysis.depth.counters import LinearCounter, Row
from tagfmt.analysis.depth.tables import Table
from tagfmt.pipeline.recode.decoding import Decoding
from tagfmt.pipeline.route import Route, Work
from tagfmt.pipeline.summary import Summary, add_to_summary
from tagfmt.records.chunks import Chunk
from tagfmt.records.references import match_references


class Counter:
    can_restart = True

    def __init__(self, table: Table, route: Route, decoding: Decoding) -> None:
        self._table, self._route, self._decoding = table, route, decoding
        self._job = route.job

    def run(self) -> None:
        if self._table.intervals is not None:
            regions = self._table.request.selection.regions
            self._route.may_skip_all_but(regions, self._table.intervals)
        self.restart()
        self._route.feed(self._count, self)
        self._table.coverage.finish()

    def restart(self) -> None:
        self._job.summary = Summary()
        self._table.restart()
        self._work = self._new_work()

    def _new_work(self) -> Work:
        table = self._table
        if row := self._linear_row():
            counter = partial(LinearCounter, coverage=table.coverage, chosen=table.chosen, row=row)
            return self._route.on_records(counter)
        needs_mates = table.needs_mates and table.graph.has_joins
        return self._route.recoding(self._decoding, table.counter, needs_mates=needs_mates)

    def _linear_row(self) -> Row | None:
        """With joins, a record may stand for another path, and projecting may move it."""
        table, source, job = self._table, self._route.source, self._job
        if not source.format.is_linear or table.request.matches_only or table.graph.has_joins:
            return None
        return table.row_of(match_references(source, table.graph, job.contigs_of(source)))

    def _count(self, chunks: Iterable[Chunk]) -> None:
        for kernel in self._job.pool.map(self._work, chunks):
            self._table.coverage.take_carries(kernel.data)
            add_to_summary(self._job.summary, kernel)
