"""Reading GBZ. Only the nodes are read at once: edges, paths and segments wait to be wanted."""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from tagfmt.errors import blaming
from tagfmt.graph.contigs import LONGEST, Contig, Course, CourseReader, join_parts
from tagfmt.graph.path_names import (
    GENERIC_SAMPLE,
    Kind,
    Part,
    are_counts,
    default_names,
    gather,
    is_generic,
)
from tagfmt.graph.segment_names import SegmentNames
from tagfmt.graph.sources.gbz.bwt import Bwt
from tagfmt.graph.sources.gbz.layout import Gbwt, Layout, read_layout
from tagfmt.graph.sources.gbz.nodes import (
    BaseCollector,
    SegmentCollector,
    count_filled,
    present_nodes,
)
from tagfmt.graph.sources.gbz.structures import StructureReader, require
from tagfmt.graph.sources.graph_format import GraphFile
from tagfmt.graph.stable_name import StableName
from tagfmt.graph.store import Graph, JoinReader
from tagfmt.io.files.input import Progress
from tagfmt.io.files.kept_file import KeptFile
from tagfmt.io.memory.stream import Data
from tagfmt.io.threads import Pool
from tagfmt.model.sequences import Sequences

_NO_PHASE = 0xFFFFFFFF
_MOST_VISITS, _FEWEST_MOST_STEPS = 64, 1 << 24
_NODES_PER_TASK = 1 << 18

NewBwt = Callable[[], Bwt]


def load_gbz(file: GraphFile) -> Graph:
    reader = StructureReader(file.kept())
    layout = read_layout(reader)
    bwt_on = _open_records(reader, layout.gbwt, file)
    sequences = _read_nodes(reader, layout, bwt_on, file.progress)
    new_bwt = partial(bwt_on, sequences)
    tags = defaultdict(str, layout.tags)
    has_segments = layout.first_nodes.low.items > 0
    paths = _Paths(file.name, new_bwt, layout.gbwt, len(sequences))
    contigs, aliases = _describe_contigs(layout.gbwt, paths)
    return Graph(
        file.name,
        sequences,
        contigs,
        _Edges(file.name, new_bwt, len(sequences)),
        aliases=aliases,
        stable_name=StableName.of(tags["pggname"], tags["subgraph"], tags["translation"]),
        read_segments=partial(_read_segments, reader, layout, sequences) if has_segments else None,
    )


def _open_records(
    reader: StructureReader, gbwt: Gbwt, file: GraphFile
) -> Callable[[Sequences], Bwt]:
    """zstd cannot be read at random, so records in it go to a temporary file."""
    kept, start, size = reader.file, gbwt.records.offset, gbwt.record_starts.bound
    if gbwt.are_records_compressed:
        pieces = _with_progress(reader.decompressed(gbwt.records, size), kept, file.progress)
        kept, start = KeptFile.of(pieces, file.name, file.temp_dir), 0
    return partial(Bwt, kept, start, size, reader.read_sparse(gbwt.record_starts), gbwt.node_offset)


def _with_progress(
    pieces: Iterable[tuple[Data, int]], file: KeptFile, progress: Progress | None
) -> Iterator[Data]:
    for piece, offset in pieces:
        if progress:
            progress(offset, file.size)
        yield piece


def _read_nodes(
    reader: StructureReader,
    layout: Layout,
    bwt_on: Callable[[Sequences], Bwt],
    progress: Progress | None,
) -> Sequences:
    """A node that no path visits is no part of the graph, and should have no bases."""
    collector = BaseCollector()
    for piece in _with_progress(reader.text_pieces(layout.nodes), reader.file, progress):
        collector.add(piece)
    first_id, starts = layout.gbwt.node_offset // 2 + 1, reader.read_starts(layout.nodes)
    every = Sequences(first_id, starts, collector.bases())
    filled = count_filled(starts)
    require(0 < layout.node_count <= filled <= LONGEST, "the number of nodes")
    require(starts.cast("q")[0] == 0, "an index is out of order")
    if layout.node_count == len(every):
        return every
    visited = bwt_on(every).visited(first_id, len(every)) if filled > layout.node_count else None
    return Sequences(*present_nodes(first_id, starts, every.bases or b"", visited))


def _read_segments(reader: StructureReader, layout: Layout, nodes: Sequences) -> SegmentNames:
    names, first_nodes = layout.segment_names, layout.first_nodes
    reader.file.check_unchanged()
    with blaming(reader.file.name):
        name_starts, node_starts = reader.read_sparse(names.starts), reader.read_sparse(first_nodes)
        collector = SegmentCollector(
            nodes, name_starts, names.length, node_starts, first_nodes.bound
        )
        for piece, _ in reader.text_pieces(names):
            collector.add(piece)
        return collector.segments()


class _Edges(JoinReader):
    def __init__(self, file_name: str, new_bwt: NewBwt, node_count: int) -> None:
        self._file_name = file_name
        self._new_bwt = new_bwt
        self._node_count = node_count

    def read(self, most: int = sys.maxsize) -> Data:
        with blaming(self._file_name):
            return self._new_bwt().joins(most)

    def finds_any(self) -> bool:
        return len(self.read(1)) > 0

    def count(self, pool: Pool) -> int:
        def count_from(first: int) -> int:
            return self._new_bwt().count_joins(first, first + _NODES_PER_TASK)

        with blaming(self._file_name):
            return sum(pool.map(count_from, range(0, self._node_count, _NODES_PER_TASK)))


class _Paths:
    def __init__(self, file_name: str, new_bwt: NewBwt, gbwt: Gbwt, node_count: int) -> None:
        self.file_name = file_name
        self._new_bwt = new_bwt
        # Decoded once, as this record has an edge for nearly every path.
        self._first_visits = new_bwt().first_visits(2 * gbwt.path_count).cast("Q")
        # Damaged records could lead round and round for ever.
        plausible = max(_MOST_VISITS * node_count, _FEWEST_MOST_STEPS)
        self._most_steps = min(gbwt.visit_count + 1, plausible)

    def start_of(self, number: int, most: int) -> tuple[memoryview, int]:
        """Up to `most` of a path's steps, and their length in bases."""
        node, rank = self._first_visits[4 * number : 4 * number + 2]
        with blaming(self.file_name):
            return self._new_bwt().walk(node, rank, most)

    def whole(self, number: int) -> tuple[memoryview, int]:
        steps, length = self.start_of(number, self._most_steps)
        require(len(steps) < 4 * self._most_steps, "a path has no end")
        return steps, length


class _PathReader(CourseReader):
    def __init__(self, parts: list[Part[int]], paths: _Paths) -> None:
        """The source of each part is its path's number."""
        self._parts = parts
        self._paths = paths

    def starts(self) -> list[int]:
        return [part.start for part in self._parts]

    def may_be_one_step(self) -> bool:
        first = self._parts[0]
        is_from_start = len(self._parts) == 1 and first.start <= first.may_count_from_one
        return is_from_start and len(self._paths.start_of(first.source, 2)[0]) == 4

    def prepare(self) -> Callable[[], Course]:
        return self._read

    def _read(self) -> Course:
        with blaming(self._paths.file_name):
            laid = (
                part.laid(*self._paths.whole(part.source), f"path {part.source}")
                for part in self._parts
            )
            return join_parts(self._parts[0].name, laid)


def _describe_contigs(gbwt: Gbwt, paths: _Paths) -> tuple[list[Contig], list[Contig]]:
    """The contigs, and their aliases."""
    parts, aliased = gather(_parts(gbwt))
    references = set(gbwt.tags.get("reference_samples", "").split())
    has_haplotypes = any(path.sample != GENERIC_SAMPLE for path in gbwt.path_names)
    defaults = default_names(parts, references, has_haplotypes)

    def contig(name: str, own: list[Part[int]]) -> Contig:
        is_partial = not is_generic(name) or any(part.start or part.is_partial for part in own)
        return Contig(name, _PathReader(own, paths), name in defaults, is_partial)

    return [contig(*each) for each in parts.items()], [contig(*each) for each in aliased.items()]


def _parts(gbwt: Gbwt) -> Iterator[Part[int]]:
    """Named as the P and W lines of its GFA would be."""
    if not gbwt.path_names:
        yield from (Part(str(number), Kind.PLACED, number) for number in range(gbwt.path_count))
    fragments: dict[str, dict[int, int]] = defaultdict(dict)
    for number, path in enumerate(gbwt.path_names):
        haplotype = f"{path.sample}#{0 if path.phase == _NO_PHASE else path.phase}#"
        name = path.contig if path.sample == GENERIC_SAMPLE else haplotype + path.contig
        fragments[name][number] = path.fragment
    for name, own in fragments.items():
        if are_counts(own.values()):
            yield from (Part(f"{name}#{n}", Kind.PLACED, number) for number, n in own.items())
        else:
            kind = Kind.PLACED if any(own.values()) else Kind.NAMED
            yield from (Part(name, kind, number, start) for number, start in own.items())
