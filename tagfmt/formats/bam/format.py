"""BAM's entry in the table of formats."""

from collections.abc import Sequence

from tagfmt.formats.bam.header import BAM_MAGIC, encode_bam_header, read_bam_header
from tagfmt.formats.bam.index import BamIndexFormat
from tagfmt.formats.bam.syntax import BamSyntax
from tagfmt.formats.sam.format import LinearFormat
from tagfmt.io.files.input import Input
from tagfmt.io.memory.stream import Stream
from tagfmt.records.header import Header
from tagfmt.records.linear import LinearSyntax


class Bam(LinearFormat):
    name = "bam"
    other_extensions = ("ubam",)
    is_binary = is_always_bgzf = True
    index = BamIndexFormat()

    def has_magic(self, start: bytes) -> bool:
        return start.startswith(BAM_MAGIC)

    def open_binary(self, file: Input) -> tuple[Header, Stream]:
        return read_bam_header(file.stream), file.stream

    def syntax(self, contig_names: Sequence[str]) -> LinearSyntax:
        return BamSyntax(contig_names)

    def encode_header(self, header: Header) -> bytes:
        return encode_bam_header(header)


BAM = Bam()
