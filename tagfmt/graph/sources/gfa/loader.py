"""Reading GFA.

The first pass reads the segments, and only notes where the other lines are. So lines may come in
any order, nothing waits in memory for a segment still to come, and a path costs nothing until its
contig is wanted.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import partial

from tagfmt.graph.joins import joins_of_links
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.graph.sources.gfa.links import LinkReader, blunt_links
from tagfmt.graph.sources.gfa.path_lines import PathLineReader
from tagfmt.graph.sources.gfa.paths import describe_contigs
from tagfmt.graph.sources.gfa.segments import SegmentReader
from tagfmt.graph.sources.gfa.text import GfaText
from tagfmt.graph.sources.graph_format import GraphFile
from tagfmt.graph.stable_name import StableName
from tagfmt.graph.store import Graph
from tagfmt.io.memory.stream import Data
from tagfmt.model.overlaps import lay_links, tabulate_links
from tagfmt.model.sequences import Sequences


def load_gfa(file: GraphFile) -> Graph:
    text, segments = GfaText(file), SegmentReader()
    link_stretches = []
    for lines, first, offset in text.first_pass(file.pool, file.progress):
        if stretch := segments.read_chunk(lines, first, offset):
            link_stretches.append(stretch)
    sequences, name_lines = segments.sequences()
    names = SegmentNames(sequences, name_lines)
    chunks = ((text.read(offset, size), first) for offset, size, first in link_stretches)
    links = _Links(sequences, file.pool.map(lambda each: LinkReader(names).read(*each), chunks))
    header = _header_values(segments.header_lines)
    new_reader = partial(PathLineReader, names, links.states_overlaps)
    contigs, aliases = describe_contigs(segments, text, new_reader, header)
    stable_name = StableName.of(
        next(iter(header["NM"]), None), ";".join(header["SG"]), ";".join(header["TL"])
    )
    return Graph(
        file.name,
        sequences,
        contigs,
        links.joins,
        name_lines,
        None,
        aliases,
        stable_name,
        read_gfa=text.chunks,
        not_kept={
            "gfa_fields": segments.lines_with_fields + links.lines_with_fields,
            "gfa_lines": segments.other_lines,
        },
    )


class _Links:
    """Where any of them overlaps, the sequences are given them all."""

    def __init__(self, sequences: Sequences, readers: Iterable[LinkReader]) -> None:
        joins, overlapping = bytearray(), bytearray()
        self.states_overlaps, self.lines_with_fields = False, 0
        for reader in readers:
            joins += reader.joins
            overlapping += reader.overlapping
            self.states_overlaps |= reader.states_overlaps
            self.lines_with_fields += reader.lines_with_fields
        self.joins: Data = joins
        if overlapping:
            overlapping += blunt_links(joins)
            lay_links(sequences, tabulate_links(overlapping))
            self.joins = joins_of_links(sequences, False)


def _header_values(lines: Iterable[str]) -> Mapping[str, list[str]]:
    values = defaultdict(list)
    for line in lines:
        for field in line.split("\t"):
            values[field[:2]].append(field[5:])
    return values
