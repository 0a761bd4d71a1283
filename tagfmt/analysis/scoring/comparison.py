"""Bringing each read's alignments in several files together, to be judged against the truth."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate
from typing import Any

from tagfmt.analysis.scoring.base_maps import Mapper, block_of
from tagfmt.analysis.scoring.figures import AlignerScore, MapqScore, stem
from tagfmt.analysis.scoring.verdicts import Judge
from tagfmt.formats.tag.format import TAG
from tagfmt.graph.store import Graph
from tagfmt.io.files.text import encode_text
from tagfmt.io.memory.stream import Data
from tagfmt.io.notices import tell
from tagfmt.io.sorting.blocks import Block
from tagfmt.io.sorting.sorter import Sorter
from tagfmt.pipeline.inputs.header_merging import merge_headers
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.recode.decoding import Decoding
from tagfmt.pipeline.recode.encoding import write_settings
from tagfmt.pipeline.route import Route, Work
from tagfmt.pipeline.summary import Summary, add_to_summary, tell_what_is_unscored
from tagfmt.records.chunks import Chunk
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header
from tagfmt.records.kernel import Kernel

_DIFFERENCE_COLUMNS = b"aligner name read verdict mapq agreeing_bases true_bases true_start start"


def score_inputs(
    job: Job, routes: Sequence[Route], min_overlap: float, listing: Callable[[Data], None] | None
) -> tuple[AlignerScore, ...]:
    """Of all the inputs but the first, which is the truth."""
    decodings = _on_one_graph(job, routes)
    files = [each.source.name for each in routes]
    job.sorters_planned.add("base maps")
    if not all(each.source.format.is_native for each in routes):
        job.sorters_planned.add("regrouping")
    with job.sorter("fragment", are_lines=False) as sorter:
        maps = _BaseMaps(job, sorter)
        know_matches = list(map(maps.gather, range(len(routes)), routes, decodings))
        judge = _judged(sorter, maps.inputs_by_run, files, min_overlap, listing, job.graph)
    numbers = range(1, len(files))
    for number in numbers:
        _warn_of_few_names(files[number], judge.score(number))
    return tuple(_score(stem(files[n]), judge.score(n), know_matches[n]) for n in numbers)


def _warn_of_few_names(file: str, counts: dict[str, Any]) -> None:
    found = counts["mappable"] - counts["missing"]
    if found < counts["missing"]:
        tell(
            f"warning: {file} has only {found:,} of the {counts['mappable']:,} reads that the "
            f"truth maps, and {counts['extra']:,} that the truth lacks; are they named alike? "
            "--differences lists the missing ones"
        )


def _on_one_graph(job: Job, routes: Sequence[Route]) -> list[Decoding]:
    """They are if they could be merged as TAG."""
    decodings, as_tag = [route.decoding() for route in routes], []
    for route, decoding in zip(routes, decodings, strict=True):
        header = TAG.encoding(route.source, decoding.graph, write_settings(job)).header
        as_tag.append(FileInfo(route.source.name, TAG, header or Header()))
    merge_headers(as_tag)
    return decodings


class _BaseMaps:
    """Fills the sorter. What a false start has put there stays, under a run that is no one's."""

    can_restart = True

    def __init__(self, job: Job, sorter: Sorter) -> None:
        self._job = job
        self._sorter = sorter
        self.inputs_by_run: list[int] = []

    def gather(self, number: int, route: Route, decoding: Decoding) -> bool:
        """Tells whether the input had a way to tell matches from mismatches."""

        def work_of_next_run() -> Work:
            return route.recoding(decoding, Mapper(len(self.inputs_by_run)), needs_mates=False)

        def add(chunks: Iterable[Chunk]) -> None:
            self._job.summary, work = Summary(), work_of_next_run()
            self.inputs_by_run.append(number)
            for kernel, block in self._job.pool.map(lambda each: _mapped(work(each)), chunks):
                add_to_summary(self._job.summary, kernel)
                self._sorter.add(block)

        work_of_next_run()  # which tells the route what its chunks must hold
        route.feed(add, self)
        tell_what_is_unscored(self._job.summary, route.source.name)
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
    graph: Graph | None,
) -> Judge:
    names = [encode_text(" ".join(stem(file).split())) for file in files]
    sequences = graph.sequences if graph else None

    def new_judge() -> Judge:
        return Judge(inputs_by_run, files, names, min_overlap, listing is not None, sequences)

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
