"""Simulating reads, whose true alignments are then normalised like any aligner's."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from tagfmt.errors import UsageError, blaming
from tagfmt.formats.header import Header, header_line
from tagfmt.formats.records import Chunk
from tagfmt.formats.source import Origin
from tagfmt.formats.target import Target
from tagfmt.graph.choice import Words, choices, choose_contigs
from tagfmt.graph.store import Graph
from tagfmt.io.input import FileName
from tagfmt.io.output import Output
from tagfmt.io.stream import Data
from tagfmt.ops.codecs import ProjectionRules, Reading
from tagfmt.ops.job import Job, Options
from tagfmt.ops.sink import Sink
from tagfmt.ops.summary import Summary
from tagfmt.sidegraph import GraphSource, require_graph
from tagfmt.simulation.genome import Genome
from tagfmt.simulation.library import Library
from tagfmt.simulation.sequencer import MOST_FRAGMENTS, Sequencer

if TYPE_CHECKING:
    from typing_extensions import Unpack

_HEADER = Header((header_line("RG", {"ID": "1", "SM": "simulated", "PL": "ILLUMINA"}),))
_BYTES_BESIDE_BASES = 100
"""Roughly, in a line of TAG."""


def simulate(
    graph: GraphSource,
    output: FileName = "-",
    *,
    fastq: FileName | None = None,
    second_fastq: FileName | None = None,
    reads: int = 1000,
    length: int = 150,
    paired: bool = True,
    fragment_length: int = 400,
    fragment_sd: float = 50,
    substitution_rate: float = 0.002,
    indel_rate: float = 0.0002,
    seed: int = 0,
    contigs: Words | None = None,
    format: str | None = None,
    sort: str | None = None,
    **options: Unpack[Options],
) -> Summary:
    """Draw reads from both strands of a graph's contigs, and write their true alignments.

    A pair counts as two `reads`, which take turns in `fastq` unless there is a `second_fastq`.
    SAM and BAM are on the graph's default contigs, whichever `contigs` the reads are from.
    """
    library = Library(length, paired, fragment_length, fragment_sd, substitution_rate, indel_rate)
    fragments = _count_fragments(reads, library)
    fastq_paths = _fastq_paths(output, fastq, second_fastq, paired)
    level = options.get("level")
    with Job(**options) as job:
        origin = Origin("the simulated reads", "tag", _HEADER)
        sink = Sink(job, origin, Target.choose(output, format, "tag", level), sort)
        targets = [Target.choose(path, None, "fastq", level, {}) for path in fastq_paths]
        fastqs = [(target, job.enter_context(target.open())) for target in targets]
        loaded = require_graph(graph, job.pool)
        sequencer = Sequencer(_genome(loaded, contigs, library), library, seed % 2**64)
        reading = Reading(job, origin, loaded)
        if sink.target.format == "tag":
            header, encoder = reading.to_tag()
        else:
            header, encoder = reading.to_linear(sink.target.format, ProjectionRules())
        chunks = _sequence(job, sequencer, _batches(job, fragments, library), fastqs)
        sink.write(header, chunks, lambda chunk: reading.recode(chunk, encoder))
    return job.summary


def _count_fragments(reads: int, library: Library) -> int:
    fragments, left_over = divmod(reads, library.reads_per_fragment)
    if not 0 <= fragments <= MOST_FRAGMENTS:
        raise UsageError(f"cannot simulate {reads:,} reads")
    if left_over:
        raise UsageError("a pair is two reads; ask for an even number, or use --single")
    return fragments


def _fastq_paths(
    output: FileName, first: FileName | None, second: FileName | None, paired: bool
) -> list[FileName]:
    if second and not (first and paired):
        raise UsageError("-2 is for the second reads of pairs, and needs -1 for the first")
    paths = [path for path in (first, second) if path]
    places = [os.path.realpath(path) for path in (output, *paths) if path != os.devnull]
    if len(set(places)) < len(places):
        raise UsageError("the alignments (-o) and each FASTQ need an output of their own")
    return paths


def _genome(graph: Graph, words: Words | None, library: Library) -> Genome:
    with blaming(graph.name):
        genome = Genome(graph.sequences, choose_contigs(graph, words))
    if not genome.longest:
        raise UsageError(f"{graph.name} has no paths to draw reads from. {choices(graph)}")
    if genome.longest < library.span:
        option = "--fragment-length" if library.paired else "--length"
        raise UsageError(
            f"the chosen contigs of {graph.name} have at most {genome.longest} bases in a row, "
            f"not {library.span}; lower {option}, or choose others with --contigs"
        )
    return genome


def _batches(job: Job, fragments: int, library: Library) -> Iterator[range]:
    fragment_bytes = library.reads_per_fragment * (2 * library.length + _BYTES_BESIDE_BASES)
    size = max(job.chunk_bytes // fragment_bytes, 1)
    return (range(start, min(start + size, fragments)) for start in range(0, fragments, size))


def _sequence(
    job: Job,
    sequencer: Sequencer,
    batches: Iterator[range],
    fastqs: Sequence[tuple[Target, Output]],
) -> Iterator[Chunk]:
    """Yield each batch's TAG, having written its FASTQ."""

    def work(batch: range) -> tuple[Chunk, list[Data]]:
        tag, *texts = sequencer.sequence(batch, len(fastqs))
        packed = [target.pack(text) for (target, _), text in zip(fastqs, texts, strict=True)]
        return Chunk(tag, 1), packed

    for chunk, packed in job.pool.map(work, batches):
        for (_, output), data in zip(fastqs, packed, strict=True):
            output.write(data)
        yield chunk
    for target, output in fastqs:
        output.write(target.end())
