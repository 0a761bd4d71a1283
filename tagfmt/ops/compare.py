"""Scoring aligners against the truth."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from tagfmt.errors import UsageError
from tagfmt.formats.header import encode_text
from tagfmt.formats.kernel import Kernel
from tagfmt.formats.reconcile import reconcile
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import Origin
from tagfmt.graph.choice import Words
from tagfmt.io.blocks import Block
from tagfmt.io.input import FileName, FileNames, file_names
from tagfmt.io.output import Output, check_apart
from tagfmt.io.sorter import Sorter
from tagfmt.ops.codecs import Reading
from tagfmt.ops.job import Job, Resources
from tagfmt.ops.stats import stem
from tagfmt.ops.summary import Summary, add_to_summary
from tagfmt.scoring.base_maps import Mapper, block_of
from tagfmt.scoring.results import AlignerScore, Comparison, MapqScore
from tagfmt.scoring.verdicts import Judge
from tagfmt.sidegraph import GraphSource

if TYPE_CHECKING:
    from typing_extensions import Unpack

_DIFFERENCE_COLUMNS = b"aligner name read verdict mapq agreeing_bases true_bases true_start start"


def compare(
    truth: FileName,
    inputs: FileNames,
    *,
    graph: GraphSource | None = None,
    contigs: Words | None = None,
    min_overlap: float = 0.5,
    differences: FileName | None = None,
    collate: bool = False,
    **resources: Unpack[Resources],
) -> Comparison:
    """Score each input's primary alignments against the truth's, in any formats and orders.

    A read is correct when it has at least `min_overlap` of the truth's aligned bases on the same
    oriented graph bases, or is unmapped in both. The others are listed in `differences`.
    """
    paths = [truth, *file_names(inputs)]
    if len(paths) < 2 or paths.count("-") > 1:
        raise UsageError("compare needs an input beside the truth, and can read only one from -")
    if not 0 <= min_overlap <= 1:
        raise UsageError(f"the least overlap must be a share from 0 to 1, not {min_overlap}")
    check_apart([differences] if differences else [], (path for path in paths if path != "-"))
    with Job.reading(resources, graph, contigs) as job:
        listing = job.enter_context(Output(differences)) if differences else None
        readings = [Reading(job, job.source(path), needs_bases=False) for path in paths]
        reconcile([Origin(each.source.name, "tag", each.to_tag()[0]) for each in readings])
        files = [each.source.name for each in readings]
        # One sorter is for the base maps, and one for whichever input may be being regrouped.
        job.sorters_planned = 1 + any(each.source.format != "tag" for each in readings)
        with job.sorter("fragment", "bam") as sorter:
            maps = _BaseMaps(job, sorter)
            know_matches = [
                maps.gather(number, each, collate) for number, each in enumerate(readings)
            ]
            judge = _judged(sorter, maps.inputs_by_run, files, min_overlap, listing)
    scores = (_score(stem(files[n]), judge.score(n), know_matches[n]) for n in range(1, len(files)))
    return Comparison(stem(files[0]), min_overlap, tuple(scores))


class _BaseMaps:
    """Fills the sorter. What a false start has put there stays, under a run that is no one's."""

    can_restart = True

    def __init__(self, job: Job, sorter: Sorter) -> None:
        self._job = job
        self._sorter = sorter
        self.inputs_by_run: list[int] = []

    def gather(self, number: int, reading: Reading, collate: bool) -> bool:
        """Tells whether the input had a way to tell matches from mismatches."""

        def add(chunks: Iterable[Chunk]) -> None:
            self._job.summary = Summary()
            self.inputs_by_run.append(number)
            mapper = Mapper(len(self.inputs_by_run) - 1)
            for kernel, block in self._job.pool.map(
                lambda each: _mapped(reading.recode(each, mapper)), chunks
            ):
                add_to_summary(self._job.summary, kernel)
                self._sorter.add(block)

        self._job.sorters_planned = 1  # ours; regrouping adds its own
        if reading.source.format == "tag":  # a primary is one line there, so order does not matter
            add(reading.source.chunks(self._job.chunk_bytes))
        else:
            reading.feed(add, self, collate)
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
    listing: Output | None,
) -> Judge:
    names = [encode_text(" ".join(stem(file).split())) for file in files]

    def new_judge() -> Judge:
        return Judge(inputs_by_run, files, names, min_overlap, listing is not None)

    total = new_judge()
    if listing:
        listing.write(_DIFFERENCE_COLUMNS.replace(b" ", b"\t") + b"\n")
    for judge in sorter.drain(lambda block: new_judge().judge(block)):
        total.add(judge)
        if listing:
            listing.write(judge.differences)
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
