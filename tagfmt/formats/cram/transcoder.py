"""Reading and writing CRAM within a job, with the job's graph as the reference."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing

from tagfmt.errors import UsageError
from tagfmt.formats.bam.format import BAM
from tagfmt.formats.bam.header import read_bam_header
from tagfmt.formats.cram.fai import fai_fits
from tagfmt.formats.cram.samtools import Samtools, check_ending
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.sources.fasta.writer import encode_fasta
from tagfmt.graph.store import Graph
from tagfmt.io import bgzf
from tagfmt.io.files.input import Input
from tagfmt.io.files.output import Output, naming_errors
from tagfmt.io.files.spill import spooled, temporary_folder
from tagfmt.io.memory.stream import Stream
from tagfmt.io.notices import tell
from tagfmt.records.format import FileInfo, JobContext, TranscodedOutput, Transcoder
from tagfmt.records.header import Header, Reference
from tagfmt.records.references import index_references, match_references


class CramTranscoder(Transcoder):
    inner = BAM

    def start_reading(self, file: Input, context: JobContext) -> None:
        path = os.path.abspath(
            file.path if file.size is not None else spooled(file.stream, context.stack)
        )
        with file.reporting_damage():
            check_ending(path, file.name)
        reference = []
        if context.graph:
            _read_through(file, ["-H", path], context)
            reference = _reference(FileInfo(file.name, BAM, read_bam_header(file.stream)), context)
        _read_through(file, [*reference, path], context)

    def start_writing(
        self, output: Output, header: Header, context: JobContext
    ) -> TranscodedOutput:
        written = FileInfo(output.name, BAM, header)
        if written.references and not context.graph:
            raise UsageError("writing CRAM needs the reference; pass it with -g")
        # Picard and GATK cannot read 3.1.
        options = ["--no-PG", "-O", "cram,version=3.0", "-@", str(context.pool.threads)]
        options += _reference(written, context, is_writing=True)
        samtools = Samtools(output.name, ["view", *options, "-"], output.fileno())
        return context.stack.enter_context(closing(samtools))

    def write_index(self, path: str, name: str, open_index: Callable[[str], Output]) -> None:
        output = open_index(".crai")
        with closing(Samtools(name, ["index", os.path.abspath(path)], output.fileno())) as samtools:
            samtools.finish()


def _read_through(file: Input, arguments: Sequence[str], context: JobContext) -> None:
    view = Samtools(
        file.name, ["view", "--no-PG", "-u", "-@", str(context.pool.threads), *arguments]
    )
    blocks = bgzf.blocks(context.stack.enter_context(closing(view)).pieces())
    file.stream = Stream(file.named_errors(data for _, data in bgzf.inflate(blocks, context.pool)))


def _reference(file_info: FileInfo, context: JobContext, is_writing: bool = False) -> list[str]:
    """The arguments that give samtools the job's graph as a reference."""
    graph = context.graph
    if not (graph and file_info.references):
        return []
    contigs = match_references(file_info, graph, context.contigs)
    index = index_references(file_info, graph, contigs, context.pool)
    if is_writing and not _is_all_known(file_info.references, index):
        tell("the graph lacks part of the reference, so the CRAM holds all its reads' bases")
        return ["--output-fmt-option", "no_ref=1"]
    if _is_usable_fasta(graph):
        return ["-T", os.path.abspath(graph.name)]
    folder = context.stack.enter_context(temporary_folder())
    path = os.path.join(folder, "ref.fa")
    records = [
        (each.name, each.length if contig else 0)
        for each, contig in zip(file_info.references, contigs, strict=True)
    ]
    with naming_errors(path), open(path, "wb") as fasta:
        fasta.writelines(encode_fasta(index, records))
    return ["-T", path]


def _is_all_known(references: Sequence[Reference], index: ContigIndex) -> bool:
    """A contig that the graph lacks altogether has no reads, and only needs its checksum."""
    return all(
        index.covered(number) == each.length or (not index.covered(number) and "M5" in each.fields)
        for number, each in enumerate(references)
    )


def _is_usable_fasta(graph: Graph) -> bool:
    """samtools records the reference's path in the CRAM, so the user's own file is best."""
    path = graph.name
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        if file.read(1) != b">":
            return False
    if not os.path.isfile(f"{path}.fai"):
        return os.access(os.path.dirname(path) or ".", os.W_OK)
    fits = fai_fits(path, {contig.name: contig.length for contig in graph.contigs})
    if not fits:
        tell(f"warning: {path}.fai does not fit its FASTA, and is not used; run samtools faidx")
    return fits
