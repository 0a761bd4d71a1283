"""What a format of graphs must tell the rest of the package."""

import re
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import cached_property
from typing import NamedTuple

from tagfmt.errors import DataError
from tagfmt.graph.contig_index import ContigIndex
from tagfmt.graph.contigs import Contig
from tagfmt.graph.store import Graph
from tagfmt.io.files.file_kind import FileKind
from tagfmt.io.files.input import FileName, Input, Progress
from tagfmt.io.files.kept_file import KeptFile
from tagfmt.io.files.roles import Files, Role
from tagfmt.io.files.spill import spooled
from tagfmt.io.memory.stream import Data, Stream
from tagfmt.io.threads import Pool


class LoadContext(NamedTuple):
    """What loading may use of its job."""

    pool: Pool
    progress: Progress | None = None
    temp_dir: FileName | None = None
    files: Files | None = None


class GraphFile:
    """An open input, in the forms that loaders want it. Whatever they make goes with `stack`."""

    def __init__(self, file: Input, stack: ExitStack, context: LoadContext) -> None:
        self.input = file
        self.name = file.name
        self.stack = stack
        self.pool, self.progress, self.temp_dir, self._files = context

    def companion(self, path: FileName) -> Input:
        """A further file that this one refers to."""
        if self._files:
            self._files.add(path, Role.INPUT)
        return Input(path, self.pool)

    @cached_property
    def text(self) -> Stream:
        return self.input.text()

    def kept(self) -> KeptFile:
        """The input's bytes, decompressed, for as long as the graph may need them."""
        if self._is_as_stored():
            return KeptFile.at(self.input.path, self.name)
        return KeptFile.of(self.input.stream, self.name, self.temp_dir)

    def regular_path(self) -> str:
        """Of a regular file with the input's bytes, decompressed."""
        if self._is_as_stored():
            return self.input.path
        return spooled(self.input.stream, self.stack, self.temp_dir)

    def _is_as_stored(self) -> bool:
        file = self.input
        return file.size is not None and file.read_at(0, 8) == file.stream.peek(8)


class GraphFormat(FileKind):
    """One entry of table.py. It overrides what the format has, and lacks the rest."""

    description: str
    """As messages list it."""
    can_read = True
    can_write = False
    slow_from: int | None = None
    """The size of file from which users are told of the binary form."""
    has_only_contigs = False
    """Whether it is written by `encode_contigs`, and not by `encode`."""
    joins_only_ends = False
    """Whether sequences must be cut at their joins for it."""

    def has_magic(self, start: bytes) -> bool:
        """Whether a file's first bytes, decompressed, show a binary form of this format."""
        return False

    def is_like(self, text: bytes) -> bool:
        """The same for the start of a text file. The first format in the table to say so wins."""
        return False

    def load(self, file: GraphFile) -> Graph:
        raise NotImplementedError

    def encode(self, graph: Graph, contigs: Callable[[], Iterable[Contig]]) -> Iterable[Data]:
        """Each call of `contigs` reads the graph's again, so that they need never all be held."""
        raise NotImplementedError

    def encode_contigs(
        self, index: ContigIndex, contigs: Iterable[tuple[str, int]]
    ) -> Iterable[Data]:
        """`contigs` has the name and length of each of the index's."""
        raise NotImplementedError


def one_word(name: str) -> str:
    """A contig's name, for a format in which white space would end it."""
    if not name or re.search(r"[\x00-\x20\x7f]", name):
        raise DataError(f"the contig {name!r} has white space in its name; rename it in the graph")
    return name
