"""Reading GBZ. Only the nodes are read at once: edges, paths and segments wait to be wanted."""

import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from tagfmt.errors import blaming
from tagfmt.graph.choice import GENERIC_SAMPLE
from tagfmt.graph.contigs import (
    LONGEST,
    Contig,
    Course,
    CourseReader,
    Walk,
    are_counts,
    join_parts,
    sample_of,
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
from tagfmt.io.files.stream import Data
from tagfmt.model.sequences import Sequences

_NO_PHASE = 0xFFFFFFFF
_ARTIFICIAL_SAMPLE = re.compile(r"path_cover_[0-9]+")
_MOST_VISITS, _FEWEST_MOST_STEPS = 64, 1 << 24

NewBwt = Callable[[], Bwt]


def load_gbz(file: GraphFile) -> Graph:
    reader = StructureReader(file.kept())
    layout = read_layout(reader)
    bwt_on = _open_records(reader, layout.gbwt, file)
    sequences = _read_nodes(reader, layout, bwt_on, file.progress)
    new_bwt = partial(bwt_on, sequences)
    tags = defaultdict(str, layout.tags)
    has_segments = layout.first_nodes.low.items > 0
    return Graph(
        file.name,
        sequences,
        _contigs(layout.gbwt, _Paths(file.name, new_bwt, layout.gbwt, len(sequences))),
        _Edges(file.name, new_bwt),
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
    def __init__(self, file_name: str, new_bwt: NewBwt) -> None:
        self._file_name = file_name
        self._new_bwt = new_bwt

    def read(self, most: int = sys.maxsize) -> Data:
        with blaming(self._file_name):
            return self._new_bwt().joins(most)

    def finds_any(self) -> bool:
        return len(self.read(1)) > 0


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
    def __init__(self, name: str, starts: dict[int, int], paths: _Paths) -> None:
        """`starts` has the offset in the contig of each of its paths, by their numbers."""
        self._name = name
        self._starts = starts
        self._paths = paths

    def may_be_one_step(self) -> bool:
        number = next(iter(self._starts))
        return self._starts == {number: 0} and len(self._paths.start_of(number, 2)[0]) == 4

    def prepare(self) -> Callable[[], Course]:
        return self._read

    def _read(self) -> Course:
        parts = []
        with blaming(self._paths.file_name):
            for number, start in self._starts.items():
                steps, length = self._paths.whole(number)
                parts.append((Walk(start, steps), start + length, f"path {number}"))
            return join_parts(self._name, parts)


def _contigs(gbwt: Gbwt, paths: _Paths) -> list[Contig]:
    """Named as the P and W lines of its GFA would be."""
    starts = _starts_by_contig(gbwt)
    references = gbwt.tags.get("reference_samples", "").split()
    defaults = {name for name in starts if sample_of(name) in references}
    real = {name for name in starts if not _ARTIFICIAL_SAMPLE.fullmatch(sample_of(name))}
    defaults = defaults or real or set(starts)
    return [
        Contig(
            name,
            _PathReader(name, own, paths),
            name in defaults,
            is_partial="#" in name or any(own.values()),
        )
        for name, own in starts.items()
    ]


def _starts_by_contig(gbwt: Gbwt) -> dict[str, dict[int, int]]:
    if not gbwt.path_names:
        return {str(number): {number: 0} for number in range(gbwt.path_count)}
    starts: dict[str, dict[int, int]] = defaultdict(dict)
    for number, path in enumerate(gbwt.path_names):
        haplotype = f"{path.sample}#{0 if path.phase == _NO_PHASE else path.phase}#"
        name = path.contig if path.sample == GENERIC_SAMPLE else haplotype + path.contig
        starts[name][number] = path.fragment
    named: dict[str, dict[int, int]] = {}
    for name, own in starts.items():
        if are_counts(own.values()):
            named |= {f"{name}#{count}": {number: 0} for number, count in own.items()}
        else:
            named[name] = own
    return named
