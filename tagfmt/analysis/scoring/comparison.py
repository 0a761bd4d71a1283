"""Bringing each read's alignments in several files together, to be judged against the truth."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import Any

from tagfmt.analysis.scoring.base_maps import Mapper, block_of
from tagfmt.analysis.scoring.figures import AlignerScore, MapqScore, stem
from tagfmt.analysis.scoring.verdicts import Judge
from tagfmt.formats.tag.format import TAG
from tagfmt.io.files.stream import Data
from tagfmt.io.files.text import encode_text
from tagfmt.io.sorting.blocks import Block
from tagfmt.io.sorting.sorter import Sorter
from tagfmt.pipeline.inputs.header_merging import merge_headers
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.decoding import DecodedInput
from tagfmt.pipeline.summary import Summary, add_to_summary, tell_what_is_unscored
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.kernel import Kernel

_DIFFERENCE_COLUMNS = b"aligner name read verdict mapq agreeing_bases true_bases true_start start"


def score_inputs(
    job: Job,
    inputs: Sequence[DecodedInput],
    min_overlap: float,
    listing: Callable[[Data], None] | None,
    collate: bool,
) -> tuple[AlignerScore, ...]:
    """Of all the inputs but the first, which is the truth."""
    _check_same_graph(inputs)
    files = [each.source.name for each in inputs]
    # One sorter is for the base maps, and one for whichever input may be being regrouped.
    job.sorters_planned = 1 + any(not each.source.format.is_native for each in inputs)
    with job.sorter("fragment", are_lines=False) as sorter:
        maps = _BaseMaps(job, sorter)
        know_matches = [maps.gather(number, each, collate) for number, each in enumerate(inputs)]
        judge = _judged(sorter, maps.inputs_by_run, files, min_overlap, listing)
    numbers = range(1, len(files))
    return tuple(_score(stem(files[n]), judge.score(n), know_matches[n]) for n in numbers)


def _check_same_graph(inputs: Sequence[DecodedInput]) -> None:
    """They are if they could be merged as TAG."""
    headers = ((each.source.name, each.encoding(TAG).header or Header()) for each in inputs)
    merge_headers([FileInfo(name, TAG, header) for name, header in headers])


class _BaseMaps:
    """Fills the sorter. What a false start has put there stays, under a run that is no one's."""

    can_restart = True

    def __init__(self, job: Job, sorter: Sorter) -> None:
        self._job = job
        self._sorter = sorter
        self.inputs_by_run: list[int] = []

    def gather(self, number: int, decoded: DecodedInput, collate: bool) -> bool:
        """Tells whether the input had a way to tell matches from mismatches."""

        def add(chunks: Iterable[Chunk]) -> None:
            self._job.summary = Summary()
            self.inputs_by_run.append(number)
            mapper = Mapper(len(self.inputs_by_run) - 1)
            for kernel, block in self._job.pool.map(
                lambda each: _mapped(decoded.recode(each, mapper)), chunks
            ):
                add_to_summary(self._job.summary, kernel)
                self._sorter.add(block)

        self._job.sorters_planned = 1  # ours; regrouping adds its own
        if decoded.source.format.is_native:  # a primary is one line there, so order does not matter
            add(decoded.source.chunks(self._job.chunk_bytes))
        else:
            decoded.feed(add, self, collate)
        tell_what_is_unscored(self._job.summary, decoded.source.name)
        return not self._job.summary.counts["assumed_matches"]

    def restart(self) -> None:
        self.inputs_by_run[-1] = -1


def _mapped(kernel: Kernel) -> tuple[Kernel, Block]:
    return kernel, block_of(kernel)


def _judged(
    sorter: Sorter,
    inputs_by_run: list[int],
    files: list[str],
    min_overlap: float,
    listing: Callable[[Data], None] | None,
) -> Judge:
    names = [encode_text(" ".join(stem(file).split())) for file in files]

    def new_judge() -> Judge:
        return Judge(inputs_by_run, files, names, min_overlap, listing is not None)

    total = new_judge()
    if listing:
        listing(_DIFFERENCE_COLUMNS.replace(b" ", b"\t") + b"\n")
    for judge in sorter.drain(lambda block: new_judge().judge(block)):
        total.add(judge)
        if listing:
            listing(judge.differences)
    return total


def _score(name: str, counts: dict[str, Any], knows_matches: bool) -> AlignerScore:
    identities = {percent: count for percent, count in enumerate(counts.pop("identities")) if count}
    by_mapq = _by_mapq(counts.pop("mapped_at"), counts.pop("correct_at"), counts.pop("mappable"))
    return AlignerScore(
        name=name, by_mapq=by_mapq, identities=identities if knows_matches else {}, **counts
    )


def _by_mapq(mapped: Sequence[int], correct: Sequence[int], mappable: int) -> tuple[MapqScore, ...]:
    mapped_from, correct_from = (list(accumulate(each[::-1]))[::-1] for each in (mapped, correct))
    return tuple(
        MapqScore(
            mapq,
            mapped[mapq],
            correct[mapq],
            precision=correct_from[mapq] / mapped_from[mapq],
            recall=correct_from[mapq] / max(mappable, 1),
            claimed_error=10 ** (-mapq / 10),
            observed_error=1 - correct[mapq] / mapped[mapq],
        )
        for mapq in range(len(mapped))
        if mapped[mapq]
    )
