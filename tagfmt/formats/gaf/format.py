"""GAF's entry in the table of formats."""

import re
from collections.abc import Sequence

from tagfmt.formats.gaf.decoder import GafDecoder
from tagfmt.formats.gaf.encoder import GafEncoder
from tagfmt.formats.gaf.header import check_graph_name, declares_gaf, gaf_header
from tagfmt.formats.gaf.index import GafIndexFormat
from tagfmt.formats.gaf.paths import PathReader
from tagfmt.formats.gaf.syntax import GafSyntax
from tagfmt.formats.gaf_gam.settings import graph_to_read_on, segment_finder
from tagfmt.graph.choice import stable_names
from tagfmt.graph.store import Graph
from tagfmt.options import parse_flags
from tagfmt.records.codec import Decoder
from tagfmt.records.format import Coordinates, Encoding, FileInfo, Format, Likeness
from tagfmt.records.header import Header, graph_name
from tagfmt.records.references import ONTO_ONE_GRAPH, refuse_merge
from tagfmt.records.settings import ReadSettings, WriteSettings, needed_graph
from tagfmt.records.syntax import Syntax

# A length, an interval, a strand, a path and its length; spaces too, for a better message.
_GAF_START = re.compile(
    rb"[^\t]{1,1000}?\s\d+\s[\d*]+\s[\d*]+\s([-+]\s\S+\s\d+|\*\s\*\s[\d*]+\s[\d*]+)\s"
)
# The same further along, after a name with tabs in it.
_LATE_GAF_COLUMNS = re.compile(rb"\t\d+\t\d+\t\d+\t\+\t[<>]")


class Gaf(Format):
    name = "gaf"
    takes_reads = has_optional_header = is_sortable = True
    index = GafIndexFormat()
    coordinates = Coordinates.EITHER
    fragment_flags = parse_flags("PROPER_PAIR,MUNMAP,MREVERSE,SECONDARY")

    def likeness(self, header: Header, first_record: bytes) -> Likeness:
        is_like = (
            _GAF_START.match(first_record)
            or _LATE_GAF_COLUMNS.search(first_record)
            or (declares_gaf(header) and first_record.rstrip().count(b"\t") < 3)
        )
        return Likeness.STRONG if is_like else Likeness.NONE

    def is_record(self, line: bytes) -> bool:
        columns = line.split(b"\t", 11)
        return len(columns) >= 11 and columns[1].isdigit() and bool(_GAF_START.match(line))

    def syntax(self, contig_names: Sequence[str]) -> Syntax:
        return GafSyntax()

    def syntax_on_graph(self, graph: Graph, settings: ReadSettings) -> Syntax:
        renames = settings.names_segments or graph.name_lines is not None
        return GafSyntax(_path_reader(graph, settings), graph.layout_digest, renames)

    def check_graph(self, source: FileInfo, graph: Graph) -> None:
        check_graph_name(source, graph)

    def decoder(self, source: FileInfo, settings: ReadSettings) -> tuple[Decoder, Graph | None]:
        graph = graph_to_read_on(settings, self.title)
        return GafDecoder(_path_reader(graph, settings), settings), graph

    def encoding(self, source: FileInfo, graph: Graph | None, settings: WriteSettings) -> Encoding:
        if graph:
            graph.sequences.require_bases("writing GAF")
        graph = needed_graph(
            graph if graph and graph.sequences.bases is not None else None, "writing GAF"
        )
        encoder = GafEncoder(graph.segment_names, graph.adjacency, settings.projection.max_gap)
        return Encoding(gaf_header(source.header, graph), encoder, graph)

    def can_take_program(self, header: Header) -> bool:
        """A file with no header may be meant for a program that knows none."""
        return declares_gaf(header)

    def merged_header(self, files: Sequence[FileInfo], others: Header) -> Header:
        named = [each for each in files if graph_name(each.header).name]
        for other in named[1:]:
            if graph_name(other.header).name != graph_name(named[0].header).name:
                refuse_merge(other, named[0], "their @RN lines differ", ONTO_ONE_GRAPH)
        return others


def _path_reader(graph: Graph | None, settings: ReadSettings) -> PathReader:
    contigs = stable_names(graph, settings.contigs) if graph else {}
    return PathReader(segment_finder(graph, settings), contigs)


GAF = Gaf()
