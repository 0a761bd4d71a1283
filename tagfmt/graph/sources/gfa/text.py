"""Going back to parts of a GFA file, which may be compressed."""

import threading
import weakref
from collections.abc import Iterator
from contextlib import ExitStack

from tagfmt.graph.sources.graph_format import GraphFile
from tagfmt.io.files.input import Input, Progress
from tagfmt.io.files.kept_file import KeptFile
from tagfmt.io.files.lines import line_chunks
from tagfmt.io.memory.stream import FileStream, Stream
from tagfmt.io.threads import Pool

_LARGEST_HELD = 4 << 20
_MOST_RESTARTS = 3


class GfaText:
    """The file's text, by offset. A compressed file is cheap to read only going forwards."""

    def __init__(self, file: GraphFile) -> None:
        self.name = file.name
        self._temp_dir = file.temp_dir
        self._path = file.input.path
        if file.input.size is None:
            self._file = KeptFile.of(file.text, file.name, file.temp_dir)
            self._path = file.name
        else:
            self._file = KeptFile.at(file.input.path, file.name)
        self._is_plain = False
        self._held: bytes | None = None
        self._stream: Stream | None = None
        self._position = self._restarts = 0
        self._lock = threading.Lock()
        self._opened = ExitStack()
        weakref.finalize(self, self._opened.close)

    def first_pass(self, pool: Pool, progress: Progress | None) -> Iterator[tuple[bytes, int, int]]:
        """Each chunk of lines, with the number of its first line and its offset."""
        with Input(self._path, pool, progress, descriptor=self._file.descriptor) as file:
            offset, text = 0, file.text()
            for lines, first in line_chunks(text):
                yield lines, first, offset
                offset += len(lines)
        self._is_plain = isinstance(text, FileStream) and offset == self._file.size
        if offset <= _LARGEST_HELD:
            self._held = self.read(0, offset)

    def chunks(self) -> Iterator[tuple[bytes, int]]:
        """All of it again, each chunk with the number of its first line."""
        self._file.check_unchanged()
        with Input(self._path, Pool(), descriptor=self._file.descriptor) as file:
            yield from line_chunks(file.text())

    def read(self, offset: int, size: int) -> bytes:
        if self._held is not None:
            return self._held[offset : offset + size]
        with self._lock:
            self._file.check_unchanged()
            if not self._is_plain and (self._stream is None or offset < self._position):
                self._restart()
            if self._is_plain or self._stream is None:
                return self._file.read(offset, size)
            while self._position < offset:
                self._position += len(self._stream.read(min(offset - self._position, 1 << 20))) or 1
            self._position += size
            return self._stream.read(size)

    def _restart(self) -> None:
        """If that keeps being needed, the text is better off in a temporary file."""
        self._opened.close()
        file = Input(self._path, Pool(), descriptor=self._file.descriptor)
        self._stream, self._position = self._opened.enter_context(file).text(), 0
        self._restarts += 1
        if self._restarts > _MOST_RESTARTS:
            self._file, self._is_plain = KeptFile.of(self._stream, self.name, self._temp_dir), True
            self._opened.close()
