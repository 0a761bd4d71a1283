"""Taking a whole file through the checkers, and adding up what they find."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from tagfmt.analysis.validation.checkers import Checker, FragmentChecker
from tagfmt.analysis.validation.findings import Finding, Validation
from tagfmt.analysis.validation.linear_rules import HeaderFacts, LinearChecker
from tagfmt.analysis.validation.log import RULE_NAMES
from tagfmt.analysis.validation.order import LinearOrderChecker, OrderChecker
from tagfmt.analysis.validation.refusals import DecodingChecker
from tagfmt.errors import DataError
from tagfmt.formats.sam.decoder import SamDecoder
from tagfmt.io.files.input import FileName
from tagfmt.pipeline.inputs.opening import open_sources
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.route import Route
from tagfmt.pipeline.summary import tell_what_is_unscored
from tagfmt.records.chunks import Chunk
from tagfmt.records.field_choice import FieldChoice
from tagfmt.records.source import CHUNK_BYTES, Source


class FileCheck:
    """One file's validation."""

    def __init__(self, job: Job, examples: int) -> None:
        self._job = job
        self._examples = examples
        self._found = FindingTotals(examples)
        self._damage: list[DataError] = []
        job.on_damage = self._damage.append

    def run(self, path: FileName) -> Validation:
        try:
            source = OrderCheckedSource(
                open_sources(self._job, [path])[0], self._job, self._examples
            )
        except DataError:
            if not self._damage:
                raise
            return self._report(is_binary=True)
        route = Route(self._job, source)
        new_checker, narrowed = self._checker(route), route.narrowing_fragments()
        route.feed(
            partial(self._add, lambda chunk: new_checker().run(narrowed(chunk))), self._found
        )
        tell_what_is_unscored(self._job.summary, source.name)
        self._found.add(source.misplaced.counts, source.misplaced.first())
        self._found.last_number = max(self._found.last_number, source.first_number - 1)
        return self._report(source.format.is_binary)

    def _checker(self, route: Route) -> Callable[[], Checker]:
        decoding = route.decoding(
            fields=FieldChoice(True),
            needs_places=False,
            needs_edits=self._job.graph is not None,
            needs_strands=False,
        )
        source, decoder = route.source, decoding.decoder
        shared = (source, self._examples, decoding.sequences)
        if source.format.is_native:
            return partial(FragmentChecker, *shared)
        if isinstance(decoder, SamDecoder):
            return partial(LinearChecker, *shared, decoder, HeaderFacts(source))
        return partial(DecodingChecker, *shared, decoder)

    def _add(self, check: Callable[[Chunk], Checker], chunks: Iterable[Chunk]) -> None:
        for checker in self._job.pool.map(check, chunks):
            self._found.records += checker.records
            self._found.last_number = max(self._found.last_number, checker.last_number)
            self._found.add(checker.counts, checker.findings)

    def _report(self, is_binary: bool) -> Validation:
        """Any later damage only follows from the first."""
        if self._damage:
            finding = Finding(
                rule="damaged-file",
                severity="error",
                line=self._found.last_number + 1,
                read="",
                found=self._damage[0].problem,
                expected="a file that can be read to its end; nothing from here on is checked",
                repairable=False,
                unit="record" if is_binary else "line",
            )
            self._found.add({finding.rule: 1}, [finding])
        return self._found.report()


class FindingTotals:
    """The sum of many chunks' findings. Nothing is printed yet, so it can always start again."""

    can_restart = True

    def __init__(self, examples: int) -> None:
        self._examples = examples
        self.restart()

    def restart(self) -> None:
        self.records = self.last_number = 0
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
        has_order = self.header.sort_order and (self.format.is_native or self.format.is_linear)
        return self._checked(chunks) if has_order else chunks

    def _checked(self, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        last: list[tuple[int, bytes]] = []
        for chunk, checker in self._job.pool.map(lambda each: (each, self._check(each)), chunks):
            seam = self._check(self._chunk_of(last + checker.ends[:1]))
            self.misplaced.add(seam.counts, seam.findings)
            self.misplaced.add(checker.counts, checker.findings)
            last = checker.ends[1:] or last
            yield chunk

    def _check(self, chunk: Chunk) -> OrderChecker:
        kind = LinearOrderChecker if self.format.is_linear else OrderChecker
        return kind(self, self._examples).run(chunk)

    def _chunk_of(self, records: list[tuple[int, bytes]]) -> Chunk:
        numbers = array("q", (number for number, _ in records))
        between = b"" if self.format.is_binary else b"\n"
        return Chunk(between.join(data for _, data in records), 0, numbers.tobytes())
