"""Simulating reads, whose true alignments are then normalised like any aligner's."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from tagfmt.analysis.simulation.genome import Genome
from tagfmt.analysis.simulation.library import Library
from tagfmt.analysis.simulation.sequencer import MOST_FRAGMENTS, Sequencer
from tagfmt.analysis.simulation.truth import TruthAndReads
from tagfmt.errors import UsageError, blaming
from tagfmt.formats.fastq.encoder import FastqEncoder
from tagfmt.formats.fastq.format import FASTQ
from tagfmt.formats.tag.decoder import TagDecoder
from tagfmt.formats.tag.encoder import TagEncoder
from tagfmt.formats.tag.format import TAG
from tagfmt.formats.tag.header import describe_for_tag, tag_header
from tagfmt.graph.choice import choices, choose_contigs
from tagfmt.graph.contigs import hold
from tagfmt.graph.sources.loading import GraphSource, require_graph
from tagfmt.graph.store import Graph
from tagfmt.io.files.input import FileName
from tagfmt.io.memory.stream import Data
from tagfmt.options import Simulating
from tagfmt.pipeline.job import Job
from tagfmt.pipeline.outputs.sink import Sink
from tagfmt.pipeline.outputs.target import Target
from tagfmt.pipeline.recode.recoder import Recoder
from tagfmt.pipeline.summary import Summary
from tagfmt.records.chunks import Chunk
from tagfmt.records.codec import Encoder
from tagfmt.records.format import FileInfo
from tagfmt.records.header import Header, header_line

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
    sort: str | None = None,
    **options: Unpack[Simulating],
) -> Summary:
    """Draw reads from both strands of a graph's contigs, and write their true alignments as TAG.

    A pair counts as two `reads`, which take turns in `fastq` unless there is a `second_fastq`.
    """
    library = Library(length, paired, fragment_length, fragment_sd, substitution_rate, indel_rate)
    fragments = _count_fragments(reads, library)
    if second_fastq and not (fastq and paired):
        raise UsageError("-2 is for the second reads of pairs, and needs -1 for the first")
    fastqs = [path for path in (fastq, second_fastq) if path]
    level = options.get("level")
    target = Target.choose(output, options.get("format"), TAG, level)
    if not target.format.is_native:
        raise UsageError("the true alignments (-o) are TAG, for convert to take further")
    with Job(Simulating, options) as job:
        file_info = FileInfo("the simulated reads", TAG, _HEADER)
        sink = Sink(job, target, sort)
        if rejects := options.get("rejects"):
            sink.add_rejects(rejects, file_info)
        sink.add_sides(Target.only(path, FASTQ, level) for path in fastqs)
        loaded = require_graph(graph, job.load_context)
        loaded.sequences.require_bases("simulate")
        sequencer = Sequencer(_genome(job, loaded, library), library, seed % 2**64)
        texts = job.pool.map(sequencer.sequence, _batches(job, fragments, library))
        encoder = _encoder(len(fastqs))

        def normalised(text: Data) -> Recoder:
            recoder = Recoder(file_info, TagDecoder(), encoder, loaded.sequences, False)
            return recoder.run(Chunk(text, 1))

        header = tag_header(_HEADER, describe_for_tag(file_info, loaded), loaded.digest)
        sink.write(header, (partial(normalised, text) for text in texts))
    return job.summary


def _count_fragments(reads: int, library: Library) -> int:
    fragments, left_over = divmod(reads, library.reads_per_fragment)
    if not 0 <= fragments <= MOST_FRAGMENTS:
        raise UsageError(f"cannot simulate {reads:,} reads")
    if left_over:
        raise UsageError("a pair is two reads; ask for an even number, or use --single")
    return fragments


def _genome(job: Job, graph: Graph, library: Library) -> Genome:
    chosen = choose_contigs(graph, job.contigs)
    with blaming(graph.name):
        hold(chosen, job.pool)
        genome = Genome(graph.sequences, chosen)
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


def _encoder(fastq_files: int) -> Encoder:
    if not fastq_files:
        return TagEncoder()
    return TruthAndReads(TagEncoder(), FastqEncoder(splits_pairs=fastq_files == 2))
