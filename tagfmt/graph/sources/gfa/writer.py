"""Writing a graph as GFA."""

import re
from collections.abc import Callable, Iterable, Iterator
from struct import iter_unpack

from tagfmt.graph.contigs import Contig, Walk
from tagfmt.graph.path_names import default_names, range_of, sample_of
from tagfmt.graph.sources.gfa.paths import DEFAULTS_TAG
from tagfmt.graph.sources.gfa.printing import link_lines, segment_lines, steps_text
from tagfmt.graph.sources.graph_format import one_word
from tagfmt.graph.stable_name import as_list
from tagfmt.graph.store import Graph
from tagfmt.io.files.text import encode_text
from tagfmt.io.memory.stream import Data

_WALK_NAME = re.compile(r"([^#]+)#([0-9]+)#(.+)")


def encode_gfa(graph: Graph, contigs: Callable[[], Iterable[Contig]]) -> Iterator[Data]:
    """Takes a graph that has been cut at its joins."""
    yield encode_text("\t".join(["H", "VN:Z:1.1", *_header_fields(graph)]) + "\n")
    yield from segment_lines(graph.segment_names)
    yield from link_lines(graph.segment_names, b"" if graph.has_overlaps else graph.joins)
    for contig in contigs():
        yield from (_path_line(graph, contig, walk) for walk in contig.walks)


def _header_fields(graph: Graph) -> Iterator[str]:
    if graph.stable_name.name:
        yield f"NM:Z:{one_word(graph.stable_name.name)}"
        if graph.stable_name.subgraphs:
            yield f"SG:Z:{one_word(as_list(graph.stable_name.subgraphs))}"
    defaults = [one_word(contig.name) for contig in graph.contigs if contig.is_default]
    names = graph.names.contigs
    if set(defaults) != default_names(names, (), has_haplotypes=any(map(_walk_name, names))):
        samples = dict.fromkeys(map(sample_of, defaults))
        yield f"RS:Z:{' '.join(samples)}"
        if len(defaults) < sum(sample_of(contig.name) in samples for contig in graph.contigs):
            yield f"{DEFAULTS_TAG}:Z:{' '.join(defaults)}"


def _walk_name(name: str) -> re.Match[str] | None:
    """Only a P line can say that what looks like a range is part of the name."""
    return None if range_of(name) else _WALK_NAME.fullmatch(name)


def _path_line(graph: Graph, contig: Contig, walk: Walk) -> bytes:
    name = one_word(contig.name)
    walk_name = _walk_name(name)
    steps, length = steps_text(graph.segment_names, walk.steps, as_walk=bool(walk_name))
    overlaps = _overlaps(graph, walk)
    start, end = walk.start, walk.start + length - sum(overlaps)
    if walk_name:
        columns = "\t".join(walk_name.groups())
        return encode_text(f"W\t{columns}\t{start}\t{end}\t") + steps + b"\n"
    sub_range = f"[{start}-{end}]" if contig.is_partial or range_of(name) else ""
    stated = ",".join(f"{overlap}M" for overlap in overlaps) or "*"
    return encode_text(f"P\t{name}{sub_range}\t") + steps + f"\t{stated}\n".encode()


def _overlaps(graph: Graph, walk: Walk) -> list[int]:
    """What each step but the last has given up to the next."""
    if not (graph.has_overlaps and walk.ranges):
        return []
    pairs = zip(iter_unpack("<I", walk.steps), iter_unpack("<II", walk.ranges), strict=False)
    return [graph.sequences.length(step >> 1) - kept for (step,), (_, kept) in pairs][:-1]
