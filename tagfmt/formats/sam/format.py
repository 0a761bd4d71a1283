"""SAM's entry in the table of formats."""

import re
from collections.abc import Sequence

from tagfmt.errors import blaming
from tagfmt.formats.sam.decoder import SamDecoder
from tagfmt.formats.sam.encoder import SamEncoder
from tagfmt.formats.sam.header import (
    all_contigs,
    check_sam_header,
    given_groups,
    sam_header,
    with_groups,
    with_sam_order,
)
from tagfmt.formats.sam.read_groups import ReadGroups
from tagfmt.formats.sam.syntax import SamSyntax
from tagfmt.graph.bubbles import Bubbles
from tagfmt.graph.store import Graph
from tagfmt.records.codec import Decoder
from tagfmt.records.format import Encoding, FileInfo, Format, Likeness
from tagfmt.records.header import Header, references
from tagfmt.records.linear import LinearSyntax
from tagfmt.records.linear_view import linear_view
from tagfmt.records.references import implied_graph, index_references, match_references
from tagfmt.records.settings import ReadSettings, WriteSettings

_OPTIONAL_FIELD = re.compile(rb"..:.:")


class LinearFormat(Format):
    """What SAM, BAM and CRAM have in common."""

    is_linear = is_sortable = True

    def syntax(self, contig_names: Sequence[str]) -> LinearSyntax:
        raise NotImplementedError

    def decoder(self, source: FileInfo, settings: ReadSettings) -> tuple[Decoder, Graph | None]:
        graph = settings.graph or implied_graph(source)
        contigs = match_references(source, graph, settings.contigs)
        index = settings.memo.once(
            (index_references, graph, source.listing, *contigs),
            lambda: index_references(source, graph, contigs, settings.pool),
        )
        decoder = SamDecoder(
            self.syntax([each.name for each in source.references]).exact(),
            index,
            source,
            graph,
            settings,
        )
        return decoder, graph

    def encoding(self, source: FileInfo, graph: Graph | None, settings: WriteSettings) -> Encoding:
        graph, wanted = graph or implied_graph(source), settings.projection
        given = given_groups(wanted.read_groups, wanted.sample)
        view = settings.memo.once(
            (linear_view, graph, source.listing, *(wanted.contigs.patterns or ())),
            lambda: linear_view(wanted.contigs, graph, source, settings.pool, hashes=True),
        )
        bubbles = settings.memo.once(
            view.index, lambda: Bubbles(view.index, graph.read_blunt_joins)
        )
        header = sam_header(with_groups(source.header, given), view.references)
        groups = ReadGroups(
            (group.get("ID", "") for group in header.records("RG")),
            are_replaced=len(given) == 1,
            refuses_others=self.is_binary,
        )
        with blaming(source.name):
            contig_names = [contig.name for contig in references(header)]
        # Without joins, SAM and the TAG made of it come back with the fields that they had.
        adds_fields = graph.has_joins or not (source.format.is_linear or source.format.is_native)
        encoder = SamEncoder(
            self.syntax(contig_names),
            view.index,
            graph.layout_digest,
            groups=groups,
            eqx=wanted.eqx,
            max_gap=wanted.max_gap,
            min_intron=wanted.min_intron,
            max_fragment=wanted.max_fragment,
            bubbles=bubbles if graph.has_joins else None,
            left_aligns=graph.has_joins and wanted.left_align,
            counts_hits=adds_fields,
            tells_strands=adds_fields or bool(wanted.min_intron),
        )
        return Encoding(header, encoder, graph)

    def with_order(self, header: Header, order: str | None) -> Header:
        return with_sam_order(header, order)

    def merged_header(self, files: Sequence[FileInfo], others: Header) -> Header:
        return sam_header(others, all_contigs(files))


class Sam(LinearFormat):
    name = "sam"

    def likeness(self, header: Header, first_record: bytes) -> Likeness:
        columns = first_record.rstrip().split(b"\t", 12)
        if len(columns) >= 11 and not _OPTIONAL_FIELD.match(columns[9]):
            is_like = b":" not in columns[3]
        elif len(columns) >= 4:
            is_like = columns[3].isdigit()
        else:
            is_like = any(line.startswith("@") for line in header.lines)
        return Likeness.SOME if is_like else Likeness.NONE

    def is_record(self, line: bytes) -> bool:
        columns = line.split(b"\t", 11)
        return (
            line[:1] == b"#"
            and len(columns) >= 11
            and columns[1].isdigit()
            and columns[3].isdigit()
        )

    def accept_header(self, header: Header) -> Header:
        header = Header(tuple(f"@CO\t{line}" if line[0] == "#" else line for line in header.lines))
        check_sam_header(header)
        return header

    def syntax(self, contig_names: Sequence[str]) -> LinearSyntax:
        return SamSyntax(contig_names)


SAM = Sam()
