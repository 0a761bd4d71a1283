"""Pipes whose other end takes turns with another pipe, so that waiting for one would be for ever.

Their threads are daemons, as nothing can interrupt one that waits for a pipe to be opened.
"""

import contextlib
import os
import queue
import stat
import threading
from collections.abc import Callable, Iterator
from typing import BinaryIO

from tagfmt.io.memory.stream import Data

_PIECES_AHEAD = 8
_PIECE_BYTES = 1 << 20


def is_pipe(path: str) -> bool:
    try:
        return path != "-" and stat.S_ISFIFO(os.stat(path).st_mode)
    except OSError:
        return False


def write_all(descriptor: int, data: Data) -> None:
    view = memoryview(data)
    while view:
        view = view[os.write(descriptor, view) :]


class PipeFeeder:
    """Opens and writes a pipe on a thread of its own. A failure shows at a later call."""

    def __init__(self, open_pipe: Callable[[], int]) -> None:
        self._pieces: queue.SimpleQueue[Data | None] = queue.SimpleQueue()
        self._room = threading.Semaphore(_PIECES_AHEAD)
        self._error: OSError | None = None
        self._thread = threading.Thread(target=self._feed, args=(open_pipe,), daemon=True)
        self._thread.start()

    def write(self, data: Data) -> None:
        if len(data) and not self._error:
            self._room.acquire()
            self._pieces.put(data)
        self._check()

    def end(self) -> None:
        self._pieces.put(None)

    def wait(self) -> None:
        self.end()
        self._thread.join()
        self._check()

    def _check(self) -> None:
        if self._error:
            raise self._error

    def _feed(self, open_pipe: Callable[[], int]) -> None:
        try:
            with open(open_pipe(), "wb", buffering=0) as pipe:
                while (data := self._pieces.get()) is not None:
                    write_all(pipe.fileno(), data)
                    self._room.release()
        except OSError as error:
            self._error = error
            self._room.release()


class PipeDrainer:
    """Copies a pipe to a temporary file as fast as it comes, and gives it out from there."""

    def __init__(self, path: str, spool: BinaryIO) -> None:
        self._spool = spool
        self._size = 0
        self._is_done = False
        self._error: OSError | None = None
        self._progress = threading.Condition()
        threading.Thread(target=self._drain, args=(path,), daemon=True).start()

    def pieces(self) -> Iterator[bytes]:
        offset = 0
        while self._wait_beyond(offset):
            piece = os.pread(self._spool.fileno(), min(self._size - offset, _PIECE_BYTES), offset)
            offset += len(piece)
            yield piece

    def _wait_beyond(self, offset: int) -> bool:
        with self._progress:
            self._progress.wait_for(lambda: self._is_done or self._size > offset)
        if self._error:
            raise self._error
        return self._size > offset

    def _drain(self, path: str) -> None:
        try:
            # A closed spool means that the job is over.
            with open(path, "rb", buffering=0) as pipe, contextlib.suppress(ValueError):
                while piece := pipe.read(_PIECE_BYTES):
                    self._spool.write(piece)
                    self._spool.flush()
                    with self._progress:
                        self._size += len(piece)
                        self._progress.notify()
        except OSError as error:
            self._error = error
        with self._progress:
            self._is_done = True
            self._progress.notify()
