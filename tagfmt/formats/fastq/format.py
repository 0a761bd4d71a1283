"""FASTQ's entry in the table of formats."""

from collections.abc import Sequence

from tagfmt.formats.fastq.encoder import FastqEncoder
from tagfmt.formats.fastq.syntax import FastqSyntax
from tagfmt.graph.store import Graph
from tagfmt.records.format import Encoding, FileInfo, Format
from tagfmt.records.settings import WriteSettings
from tagfmt.records.syntax import Syntax


class Fastq(Format):
    name = "fastq"
    other_extensions = ("fq",)
    can_read = has_alignments = False
    splits_pairs = True

    def syntax(self, contig_names: Sequence[str]) -> Syntax:
        return FastqSyntax()

    def encoding(self, source: FileInfo, graph: Graph | None, settings: WriteSettings) -> Encoding:
        return Encoding(None, FastqEncoder(settings.splits_pairs, settings.writes_fields), graph)


FASTQ = Fastq()
