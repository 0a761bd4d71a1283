"""Writing a graph as GFA."""

import re
from collections.abc import Iterator

from tagfmt.graph.sources.gfa.printing import link_lines, segment_lines, steps_text
from tagfmt.graph.sources.graph_format import one_word
from tagfmt.graph.store import Contig, Graph, Walk, sample_of
from tagfmt.io.stream import Data
from tagfmt.io.text import encode_text

_WALK_NAME = re.compile(r"([^#]+)#([0-9]+)#(.+)")


def encode_gfa(graph: Graph) -> Iterator[Data]:
    """Takes a graph that has been cut at its joins."""
    header = "H\tVN:Z:1.1"
    if not all(contig.is_default for contig in graph.contigs):
        defaults = (sample_of(contig.name) for contig in graph.contigs if contig.is_default)
        header += f"\tRS:Z:{' '.join(map(one_word, dict.fromkeys(defaults)))}"
    yield encode_text(f"{header}\n")
    yield from segment_lines(graph.segment_names)
    yield from link_lines(graph.segment_names, graph.joins)
    for contig in graph.contigs:
        yield from (_path_line(graph, contig, walk) for walk in contig.walks)


def _path_line(graph: Graph, contig: Contig, walk: Walk) -> bytes:
    name = one_word(contig.name)
    walk_name = _WALK_NAME.fullmatch(name)
    steps, length = steps_text(graph.segment_names, walk.steps, as_walk=bool(walk_name))
    start, end = walk.start, walk.start + length
    if walk_name:
        columns = "\t".join(walk_name.groups())
        return encode_text(f"W\t{columns}\t{start}\t{end}\t") + steps + b"\n"
    sub_range = f"[{start}-{end}]" if contig.is_partial else ""
    return encode_text(f"P\t{name}{sub_range}\t") + steps + b"\t*\n"
