"""The index of a GAF file: TAG's, after a head that says which graph its cells are of."""

import struct
from collections.abc import Iterable, Iterator
from itertools import chain

from tagfmt.errors import DataError
from tagfmt.formats.tgi.index import CellIndex, encode_cells
from tagfmt.io.files.input import Input, mapped
from tagfmt.io.memory.stream import Data
from tagfmt.io.notices import tell
from tagfmt.records.format import FileInfo, Index, IndexFormat, IndexInput
from tagfmt.records.offsets import END_OF_FILE, Extent
from tagfmt.records.regions import END, Interval

MAGIC = b"GGI\0"
VERSION = 1

_HEAD = struct.Struct(
    ">4sIqQ"
)  # magic, version, the graph's digest or -1, whether names were translated
_NO_GRAPH = -1


class GafIndexFormat(IndexFormat):
    suffixes = (".tgi",)

    def encode(self, indexed: IndexInput, csi: bool) -> tuple[str, Iterable[Data]]:
        syntax = indexed.source.syntax
        digest = _NO_GRAPH if syntax.graph_digest is None else syntax.graph_digest
        head = _HEAD.pack(MAGIC, VERSION, digest, syntax.renames)
        return ".tgi", chain([head], encode_cells(indexed))

    def open(self, path: str, source: FileInfo, file: Input) -> Index:
        data, syntax = mapped(path), source.syntax
        if len(data) < _HEAD.size or data[: len(MAGIC)] != MAGIC:
            raise DataError("it is not an index of GAF")
        _, version, digest, renames = _HEAD.unpack_from(data)
        if version != VERSION:
            raise DataError(f"it has version {version}, which needs a newer tagfmt")
        cells = CellIndex(data[_HEAD.size :], file)
        if renames != syntax.renames or (renames and digest != syntax.graph_digest):
            tell(f"{path} was made with another -g, or none, so all of {source.name} is read")
            return _WholeFile()
        return cells if digest == syntax.graph_digest else _WholeSequences(cells)


class _WholeFile:
    def extents(self, intervals: Iterable[Interval]) -> Iterator[Extent]:
        yield 0, END_OF_FILE


class _WholeSequences:
    """Without the graph, the index or the query does not know where in a node a line lies."""

    def __init__(self, cells: CellIndex) -> None:
        self._cells = cells

    def extents(self, intervals: Iterable[Interval]) -> Iterator[Extent]:
        return self._cells.extents({(sequence, 0, END) for sequence, _, _ in intervals})
