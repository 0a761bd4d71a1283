"""Taking a whole file through the checkers, and adding up what they find."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from tagfmt.analysis.validation.checkers import OrderChecker
from tagfmt.analysis.validation.findings import Finding, Validation
from tagfmt.analysis.validation.log import RULE_NAMES
from tagfmt.pipeline.job import Job
from tagfmt.records.chunks import Chunk
from tagfmt.records.source import CHUNK_BYTES, Source


class FindingTotals:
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


class OrderCheckedSource(Source):
    """Checks the claimed order as chunks are read: regrouping loses it, and a pipe is read once."""

    def __init__(self, source: Source, job: Job, examples: int) -> None:
        super().__init__(
            source.input, source.format, source.header, source.stream, source.first_number
        )
        self._job = job
        self._examples = examples
        self.misplaced = FindingTotals(examples)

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
