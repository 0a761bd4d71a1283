"""TAG's entry in the table of formats."""

from collections.abc import Sequence

from tagfmt.formats.tag.decoder import TagDecoder
from tagfmt.formats.tag.encoder import TagEncoder
from tagfmt.formats.tag.header import (
    check_tag_graph,
    check_tag_version,
    declares_tag,
    describe_for_tag,
    is_foreign,
    merged_tag_header,
    tag_header,
    with_tag_order,
)
from tagfmt.formats.tag.syntax import TagSyntax
from tagfmt.formats.tgi.index import CellIndexFormat
from tagfmt.graph.store import Graph
from tagfmt.records.codec import Decoder
from tagfmt.records.format import Encoding, FileInfo, Format, Likeness
from tagfmt.records.header import Header, graph_digest
from tagfmt.records.settings import ReadSettings, WriteSettings
from tagfmt.records.syntax import Syntax


class Tag(Format):
    name = "tag"
    is_native = is_sortable = True
    index = CellIndexFormat()

    def likeness(self, header: Header, first_record: bytes) -> Likeness:
        return Likeness.DECLARED if declares_tag(header) else Likeness.DEFAULT

    def accept_header(self, header: Header) -> Header:
        check_tag_version(header)
        return header

    def syntax(self, contig_names: Sequence[str]) -> Syntax:
        return TagSyntax()

    def check_graph(self, source: FileInfo, graph: Graph) -> None:
        check_tag_graph(source, graph)

    def decoder(self, source: FileInfo, settings: ReadSettings) -> tuple[Decoder, Graph | None]:
        graph = settings.graph
        return TagDecoder(graph is not None and is_foreign(source, graph)), graph

    def encoding(self, source: FileInfo, graph: Graph | None, settings: WriteSettings) -> Encoding:
        contigs = describe_for_tag(source, graph) if graph else source.references
        digest = (graph and graph.digest) or graph_digest(source.header)
        return Encoding(tag_header(source.header, contigs, digest), TagEncoder(), graph)

    def with_order(self, header: Header, order: str | None) -> Header:
        return with_tag_order(header, order)

    def can_take_program(self, header: Header) -> bool:
        """Without @HD, a file that has @PG and no records would pass for SAM."""
        return bool(header.records("HD"))

    def merged_header(self, files: Sequence[FileInfo], others: Header) -> Header:
        return merged_tag_header(files, others)


TAG = Tag()
