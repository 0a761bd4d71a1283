"""Cutting sequences so that joins and contigs meet them only at their ends, as GFA requires."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from struct import iter_unpack

from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Course, Walk, without_stored
from tagfmt.graph.joins import inner_sides
from tagfmt.graph.store import Graph, Side, as_bytes, pack_joins, unpack_joins
from tagfmt.model.sequences import Sequences


def cut_at_joins(graph: Graph) -> Graph:
    """The graph itself if nothing needs cutting; else one with its sequences numbered from 1."""
    if graph.has_overlaps:  # which came from GFA, and can go back there
        return graph
    sides = inner_sides(graph.sequences, graph.joins)
    held = (each.source for each in graph.contigs if isinstance(each.source, Course))
    walks = [walk for course in held for walk in course.walks if walk.ranges]  # no others have any
    if not sides and not walks:
        return graph
    _check_arrays(graph)
    old = memoryview(graph.sequences.starts).cast("B").cast("q")
    cuts = {old[side.sequence] + side.offset + side.is_right for side in map(Side.unpack, sides)}
    cuts |= {edge for walk in walks for *edges, _ in _stretches(walk, old) for edge in edges}
    if all(old[bisect_left(old, cut)] == cut for cut in cuts):
        return graph
    starts = sorted({*old, *cuts})

    def moved(side: Side) -> Side:
        base = old[side.sequence] + side.offset
        index = bisect_right(starts, base) - 1
        return Side(index, base - starts[index], side.is_right)

    def steps(walk: Walk) -> Iterator[int]:
        for start, end, is_reverse in _stretches(walk, old):
            indexes = range(bisect_left(starts, start), bisect_left(starts, end))
            yield from (2 * index + is_reverse for index in indexes[:: -1 if is_reverse else 1])

    def cut_walk(walk: Walk) -> Walk:
        return Walk(walk.start, as_bytes("I", steps(walk)))

    uncut = set(old)
    mended = (
        (Side(index - 1, start - starts[index - 1] - 1, True), Side(index, 0, False))
        for index, start in enumerate(starts)
        if start not in uncut
    )
    joins = dict.fromkeys([*mended, *((moved(a), moved(b)) for a, b in unpack_joins(graph.joins))])
    contigs = [
        replace(each, source=Course(each.length, tuple(map(cut_walk, each.walks))))
        for each in graph.contigs
    ]
    sequences = Sequences(1, as_bytes("q", starts), graph.sequences.bases)
    return Graph(graph.name, sequences, contigs, pack_joins(joins))


def _check_arrays(graph: Graph) -> None:
    """Those of the binary form are mapped unread. Both of these raise for what is out of bounds."""
    for index in range(len(graph.sequences)):
        graph.sequences.length(index)
    ContigIndex(graph.sequences, [without_stored(contig) for contig in graph.contigs])


def _stretches(walk: Walk, starts: "memoryview[int]") -> Iterator[tuple[int, int, bool]]:
    """Each step's start and end among all the graph's bases, and whether it is reverse."""
    ranges = iter_unpack("<II", walk.ranges or b"")
    for (step,) in iter_unpack("<I", walk.steps):
        index, is_reverse = divmod(step, 2)
        offset, length = next(ranges, (0, starts[index + 1] - starts[index]))
        yield starts[index] + offset, starts[index] + offset + length, bool(is_reverse)
