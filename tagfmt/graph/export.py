"""A graph as GFA, and contigs as FASTA."""

import re
from collections.abc import Iterable, Iterator

from tagfmt.errors import DataError
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.gfa_writer import link_lines, segment_lines, steps_text
from tagfmt.graph.store import Contig, Graph, Walk, sample_of
from tagfmt.io.stream import Data

_LINE_BASES = 60
_PIECE_BASES = _LINE_BASES << 14
_UNKNOWN_PIECE = b"N" * _PIECE_BASES
_UNKNOWN_LINES = (b"N" * _LINE_BASES + b"\n") * (_PIECE_BASES // _LINE_BASES)
_WALK_NAME = re.compile(r"([^#]+)#([0-9]+)#(.+)")


def encode_gfa(graph: Graph) -> Iterator[Data]:
    """Takes a graph that has been cut at its joins."""
    header = "H\tVN:Z:1.1"
    if not all(contig.is_default for contig in graph.contigs):
        defaults = (sample_of(contig.name) for contig in graph.contigs if contig.is_default)
        header += f"\tRS:Z:{' '.join(map(_checked, dict.fromkeys(defaults)))}"
    yield _encode(f"{header}\n")
    yield from segment_lines(graph.segment_names)
    yield from link_lines(graph.segment_names, graph.joins)
    for contig in graph.contigs:
        yield from (_path_line(graph, contig, walk) for walk in contig.walks)


def _path_line(graph: Graph, contig: Contig, walk: Walk) -> bytes:
    name = _checked(contig.name)
    walk_name = _WALK_NAME.fullmatch(name)
    steps, length = steps_text(graph.segment_names, walk.steps, as_walk=bool(walk_name))
    start, end = walk.start, walk.start + length
    if walk_name:
        columns = "\t".join(walk_name.groups())
        return _encode(f"W\t{columns}\t{start}\t{end}\t") + steps + b"\n"
    sub_range = f"[{start}-{end}]" if contig.is_partial else ""
    return _encode(f"P\t{name}{sub_range}\t") + steps + b"\t*\n"


def encode_fasta(index: ContigIndex, records: Iterable[tuple[str, int]]) -> Iterator[Data]:
    """`records` has the name and length of each of the index's contigs."""
    for number, (name, length) in enumerate(records):
        if length:
            yield _encode(f">{_checked(name)}\n")
        for start in range(0, length, _PIECE_BASES):
            bases = index.bases(number, start, min(start + _PIECE_BASES, length))
            # A part of a contig may lie behind gigabases of N.
            yield _UNKNOWN_LINES if bases == _UNKNOWN_PIECE else _wrapped(bases)


def _wrapped(bases: bytes) -> bytes:
    lines = (bases[at : at + _LINE_BASES] for at in range(0, len(bases), _LINE_BASES))
    return b"\n".join(lines) + b"\n"


def _checked(name: str) -> str:
    if not name or re.search(r"[\x00-\x20\x7f]", name):
        raise DataError(f"the contig {name!r} has white space in its name; rename it in the graph")
    return name


def _encode(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")
