"""FASTQ's entry in the table of formats."""

from tagfmt.formats.fastq.encoder import FastqEncoder
from tagfmt.graph.store import Graph
from tagfmt.records.format import Encoding, FileInfo, Format
from tagfmt.records.settings import WriteSettings


class Fastq(Format):
    name = "fastq"
    other_extensions = ("fq",)
    can_read = has_alignments = False
    splits_pairs = True

    def encoding(self, source: FileInfo, graph: Graph | None, settings: WriteSettings) -> Encoding:
        return Encoding(None, FastqEncoder(settings.splits_pairs, settings.writes_fields), graph)


FASTQ = Fastq()
