"""A byte stream with look-ahead, over any source of pieces."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator

from tagfmt.io.memory.views import joined_views

Data = bytes | bytearray | memoryview


class Stream:
    def __init__(self, pieces: Iterable[Data]) -> None:
        self._pieces = (memoryview(piece) for piece in pieces if piece)
        self._ahead: deque[memoryview] = deque()
        self.position = 0
        """How many bytes have been consumed."""

    def read(self, size: int) -> bytes:
        """Exactly `size` bytes, unless the stream ends first."""
        return b"".join(self._take(size))

    def view(self, size: int) -> memoryview:
        """Like `peek`, but with no copy where the pieces lie side by side."""
        parts = self._take(size)
        for part in reversed(parts):
            self.unread(part)
        return joined_views(parts)

    def discard(self, size: int) -> None:
        self._take(size)

    def read_line(self, limit: int) -> bytes:
        """The next line with its newline, or the first `limit` bytes of a longer one."""
        parts = []
        size = 256
        while limit and (part := self.read(min(size, limit))):
            end = part.find(b"\n") + 1
            parts.append(part[: end or None])
            if end:
                self.unread(part[end:])
                break
            limit -= len(part)
            size *= 2
        return b"".join(parts)

    def peek(self, size: int) -> bytes:
        data = self.read(size)
        self.unread(data)
        return data

    def unread(self, data: Data) -> None:
        if data:
            self._ahead.appendleft(memoryview(data))
            self.position -= len(data)

    def __iter__(self) -> Iterator[memoryview]:
        """The rest of the stream, in pieces of any size."""
        return iter(self._next_piece, None)

    def _take(self, size: int) -> list[memoryview]:
        parts = []
        while size and (piece := self._next_piece()):
            if len(piece) > size:
                self.unread(piece[size:])
                piece = piece[:size]
            parts.append(piece)
            size -= len(piece)
        return parts

    def _next_piece(self) -> memoryview | None:
        piece = self._ahead.popleft() if self._ahead else next(self._pieces, None)
        self.position += len(piece or b"")
        return piece


class FileStream(Stream):
    """Over bytes that can be read at any offset. It puts back by going back, with no copy."""

    def __init__(
        self, read_at: Callable[[int, int], bytes], size: int, progress: Callable[[int, int], None]
    ) -> None:
        super().__init__(())
        self.read_at = read_at
        self.size = size
        self._progress = progress

    def read(self, size: int) -> bytes:
        extent = self.skip(size)
        return self.read_at(extent.start, len(extent))

    def view(self, size: int) -> memoryview:
        return memoryview(self.peek(size))

    def discard(self, size: int) -> None:
        self.skip(size)

    def skip(self, size: int) -> range:
        """Where the next bytes are, for any thread to read."""
        start, self.position = self.position, min(self.position + size, self.size)
        self._progress(self.position, self.size)
        return range(start, self.position)

    def unread(self, data: Data) -> None:
        self.position -= len(data)

    def _next_piece(self) -> memoryview | None:
        """Pieces start small, for the sake of those who want only a header."""
        return memoryview(self.read(min(max(self.position, 1 << 16), 1 << 20))) or None
