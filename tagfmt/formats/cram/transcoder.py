"""Reading and writing CRAM within a job."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing

from tagfmt.formats.bam.format import BAM
from tagfmt.formats.bam.header import read_bam_header
from tagfmt.formats.cram.reference import CramReference, reference_to_read, reference_to_write
from tagfmt.formats.cram.samtools import Samtools, check_ending, require_pysam
from tagfmt.io import bgzf
from tagfmt.io.files.input import Input
from tagfmt.io.files.output import Output
from tagfmt.io.files.spill import spooled
from tagfmt.io.memory.stream import Stream
from tagfmt.records.format import FileInfo, JobContext, TranscodedOutput, Transcoder
from tagfmt.records.header import Header, is_kind, line_fields


class CramTranscoder(Transcoder):
    inner = BAM

    def start_reading(self, file: Input, context: JobContext) -> None:
        is_file = file.size is not None
        path = os.path.abspath(
            file.path if is_file else spooled(file.stream, context.stack, context.temp_dir)
        )
        with file.reporting_damage():
            check_ending(path, file.name)
        reference = CramReference()
        if context.graph:
            _read_through(file, ["-H", path], context)
            stored = FileInfo(file.name, BAM, read_bam_header(file.stream))
            reference = reference_to_read(stored, context.graph, context)
        _read_through(file, [*reference.arguments, path], context)

    def check_can_write(self, name: str, header: Header, context: JobContext) -> None:
        _prepared(name, header, context)

    def start_writing(
        self, output: Output, header: Header, context: JobContext
    ) -> tuple[TranscodedOutput, Header]:
        reference = _prepared(output.name, header, context)
        # Picard and GATK cannot read 3.1.
        options = ["--no-PG", "-O", "cram,version=3.0", "-@", str(context.pool.threads)]
        arguments = ["view", *options, *reference.arguments, "-"]
        samtools = Samtools(
            output.name, arguments, output.fileno(), context.temp_dir, reference.folder
        )
        return context.stack.enter_context(closing(samtools)), _with_md5s(header, reference.md5s)

    def write_index(self, path: str, name: str, open_index: Callable[[str], Output]) -> None:
        output, path = open_index(".crai"), os.path.abspath(path)
        samtools = Samtools(name, ["index", path], output.fileno(), os.path.dirname(path))
        with closing(samtools):
            samtools.finish()


def _prepared(name: str, header: Header, context: JobContext) -> CramReference:
    require_pysam()
    written = FileInfo(name, BAM, header)
    return context.memo.once(
        (reference_to_write, written.listing),
        lambda: reference_to_write(written, context),
    )


def _with_md5s(header: Header, md5s: Mapping[str, str]) -> Header:
    def completed(line: str) -> str:
        fields = line_fields(line) if is_kind(line, "SQ") else {}
        is_wanting = fields.get("SN") in md5s and "M5" not in fields
        return f"{line}\tM5:{md5s[fields['SN']]}" if is_wanting else line

    return Header(tuple(map(completed, header.lines)))


def _read_through(file: Input, arguments: Sequence[str], context: JobContext) -> None:
    options = ["--no-PG", "-u", "-@", str(context.pool.threads)]
    view = Samtools(file.name, ["view", *options, *arguments], None, context.temp_dir)
    blocks = bgzf.blocks(context.stack.enter_context(closing(view)).pieces())
    file.stream = Stream(file.named_errors(data for _, data in bgzf.inflate(blocks, context.pool)))
