"""Holding a file to the TAG specification."""

from __future__ import annotations

import sys
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from tagfmt.errors import DataError, UsageError
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import CHUNK_BYTES, Source
from tagfmt.io.input import FileName
from tagfmt.ops.grouping import feed_fragments
from tagfmt.ops.job import Job, Resources
from tagfmt.projection.references import check_tag_graph
from tagfmt.sidegraph import GraphSource, open_graph
from tagfmt.validation.checkers import Checker, FragmentChecker, OrderChecker
from tagfmt.validation.log import RULE_NAMES
from tagfmt.validation.report import Finding, Validation

if TYPE_CHECKING:
    from typing_extensions import Unpack


def validate(
    input: FileName,
    *,
    graph: GraphSource | None = None,
    collate: bool = False,
    examples: int = 5,
    **resources: Unpack[Resources],
) -> Validation:
    """Count every breach of the TAG specification, and describe the first `examples` of each rule.

    A breach raises nothing. With a `graph`, paths and matches are checked against it too.
    """
    if examples < 0:
        raise UsageError(f"the number of examples cannot be {examples}")
    examples = min(examples, sys.maxsize)
    with Job.reading(resources) as job:
        source = _OrderCheckedSource(input, job, examples)
        _check_is_tag(source)
        if loaded := open_graph(graph, job.pool):
            check_tag_graph(source, loaded)
        sequences = loaded.sequences if loaded else None
        found = _Findings(examples)

        def check_chunk(chunk: Chunk) -> Checker:
            return FragmentChecker(source, examples, sequences).run(chunk)

        def check(chunks: Iterable[Chunk]) -> None:
            for checker in job.pool.map(check_chunk, chunks):
                found.records += checker.records
                found.add(checker.counts, checker.findings)

        feed_fragments(job, source, check, found, collate)
    found.add(source.misplaced.counts, source.misplaced.first())
    return found.report()


def _check_is_tag(source: Source) -> None:
    if source.format != "tag":
        raise DataError(
            f"this is {source.format.upper()}, and validate checks only TAG; use convert first",
            source.name,
        )


class _Findings:
    """The sum of many chunks' findings. Nothing is printed yet, so it can always start again."""

    can_restart = True

    def __init__(self, examples: int) -> None:
        self._examples = examples
        self.restart()

    def restart(self) -> None:
        self.records = 0
        self.counts: Counter[str] = Counter()
        self._by_rule: defaultdict[str, list[Finding]] = defaultdict(list)

    def add(self, counts: dict[str, int], findings: Iterable[Finding]) -> None:
        self.counts.update(counts)
        for finding in findings:
            kept = self._by_rule[finding.rule]
            kept.append(finding)
            if len(kept) > 2 * self._examples:
                kept[:] = _by_line(kept)[: self._examples]

    def first(self) -> list[Finding]:
        lists = (_by_line(self._by_rule[rule])[: self._examples] for rule in RULE_NAMES)
        return _by_line(finding for kept in lists for finding in kept)

    def report(self) -> Validation:
        counts = Counter({rule: self.counts[rule] for rule in RULE_NAMES if self.counts[rule]})
        return Validation(self.records, counts, tuple(self.first()))


def _by_line(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: finding.line)


class _OrderCheckedSource(Source):
    """Checks the claimed order as chunks are read: regrouping loses it, and a pipe is read once."""

    def __init__(self, path: FileName, job: Job, examples: int) -> None:
        super().__init__(job.input(path))
        self._job = job
        self._examples = examples
        self.misplaced = _Findings(examples)

    def chunks(self, size: int = CHUNK_BYTES, whole_fragments: bool = False) -> Iterator[Chunk]:
        chunks = super().chunks(size, whole_fragments)
        return self._checked(chunks) if self.header.sort_order else chunks

    def _checked(self, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        last: list[tuple[int, bytes]] = []
        for chunk, checker in self._job.pool.map(lambda each: (each, self._check(each)), chunks):
            seam = self._check(_chunk_of(last + checker.ends[:1]))
            self.misplaced.add(seam.counts, seam.findings)
            self.misplaced.add(checker.counts, checker.findings)
            last = checker.ends[1:] or last
            yield chunk

    def _check(self, chunk: Chunk) -> OrderChecker:
        return OrderChecker(self, self._examples).run(chunk)


def _chunk_of(lines: list[tuple[int, bytes]]) -> Chunk:
    numbers = array("q", (number for number, _ in lines))
    return Chunk(b"\n".join(line for _, line in lines), 0, numbers.tobytes())
