"""Opening an input, and undoing its compression and text encoding, as told from its content."""

import codecs
import errno
import io
import mmap
import os
import stat
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import BinaryIO

from tagfmt.errors import DataError, blaming
from tagfmt.io import bgzf
from tagfmt.io.bgzf_blocks import BgzfBlock, is_bgzf
from tagfmt.io.memory.stream import Data, FileStream, Stream
from tagfmt.io.threads import Pool

FileName = str | os.PathLike[str]
FileNames = FileName | Iterable[FileName]
Progress = Callable[[int, int | None], None]
"""Told how many bytes of an input have been read, and its size where that is known."""

_PIECE_BYTES = 1 << 20
_SNIFF_BYTES = 1 << 16
_OTHER_COMPRESSORS = {
    b"BZh91AY": "bzip2",
    b"\xfd7zXZ\x00": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"PK\x03\x04": "zip",
}
# UTF-32 comes first because its little-endian mark starts like UTF-16's.
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def file_names(names: FileNames | None) -> list[FileName]:
    return [names] if isinstance(names, str | os.PathLike) else list(names or ())


class Input:
    """A file, or standard input for "-". `stream` gives its bytes decompressed."""

    def __init__(
        self,
        path: FileName,
        pool: Pool,
        progress: Progress | None = None,
        on_block: Callable[[BgzfBlock], None] | None = None,
        descriptor: int | None = None,
        pieces: Iterable[bytes] | None = None,
    ) -> None:
        """Given the `descriptor` of a regular file, or a pipe's `pieces`, `path` is only a name."""
        self.pool = pool
        self._given_pieces = pieces
        self._on_block = on_block
        self._progress = progress or (lambda done, size: None)
        self.path = os.fspath(path)
        self.name = "standard input" if self.path == "-" else self.path
        descriptor = 0 if self.path == "-" else descriptor
        path = path if pieces is None else os.devnull
        self._file = open(path if descriptor is None else os.dup(descriptor), "rb")  # noqa: SIM115
        self.size = _regular_size(self._file) if self.path != "-" else None
        """None for a pipe, which can be read only once."""
        self.is_bgzf = False
        self.on_damage: Callable[[DataError], None] | None = None
        """If set, a fault that stops the reading goes to it, and the file seems to end there."""
        try:
            self.stream = self._decompressed()
        except BaseException:
            self.close()
            raise

    def read_at(self, offset: int, size: int) -> bytes:
        """Raw bytes of a regular file, without disturbing the stream."""
        size = max(0, min(size, (self.size or 0) - offset))
        data = os.pread(self._file.fileno(), size, offset) if size else b""
        if not data and size:
            raise OSError(errno.EIO, "it became shorter while it was being read", self.name)
        return (
            data if len(data) == size else data + self.read_at(offset + len(data), size - len(data))
        )

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> "Input":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def text(self) -> Stream:
        """The stream as UTF-8 with no byte-order mark, its lines ending in a newline."""
        start = self.stream.peek(_SNIFF_BYTES)
        if start.startswith(codecs.BOM_UTF8):
            self.stream.read(len(codecs.BOM_UTF8))
        encoding = _wide_encoding(start)
        if encoding or (b"\r" in start and b"\n" not in start):
            return Stream(self.named_errors(_transcode(self.stream, encoding or "utf-8")))
        return self.stream

    def _decompressed(self) -> Stream:
        raw = (
            Stream(self._pieces())
            if self.size is None
            else FileStream(self.read_at, self.size, self._progress)
        )
        start = raw.peek(256)
        for magic, tool in _OTHER_COMPRESSORS.items():
            if start.startswith(magic):
                raise DataError(
                    f"it is compressed with {tool}; decompress it, or use bgzip", self.name
                )
        self.is_bgzf = is_bgzf(start)
        if self.is_bgzf:
            return Stream(self.named_errors(bgzf.inflated_pieces(self._blocks(raw), self.pool)))
        if start.startswith(b"\x1f\x8b") or start == b"\x1f":
            return Stream(self.named_errors(_gunzip(raw)))
        return raw

    def _blocks(self, raw: Stream) -> Iterator[BgzfBlock]:
        for block in bgzf.blocks(raw):
            if self._on_block:
                self._on_block(block)
            yield block

    def _pieces(self) -> Iterator[bytes]:
        done = 0
        # One system call at a time, or a signal could wait for a pipe to fill the piece.
        for piece in self._given_pieces or iter(lambda: self._file.read1(_PIECE_BYTES), b""):
            done += len(piece)
            self._progress(done, None)
            yield piece

    def named_errors(self, pieces: Iterable[Data]) -> Iterator[Data]:
        with self.reporting_damage():
            yield from pieces

    @contextmanager
    def reporting_damage(self) -> Iterator[None]:
        try:
            with blaming(self.name):
                yield
        except DataError as error:
            if not self.on_damage:
                raise
            self.on_damage(error)


def _regular_size(file: BinaryIO) -> int | None:
    status = os.fstat(file.fileno())
    return status.st_size if stat.S_ISREG(status.st_mode) else None


def _gunzip(raw: Stream) -> Iterator[bytes]:
    while raw.peek(1):
        member = zlib.decompressobj(wbits=31)
        while not member.eof:
            data = member.unconsumed_tail or raw.read(_SNIFF_BYTES)
            try:
                piece = member.decompress(data, _PIECE_BYTES)
            except zlib.error as error:
                raise DataError(f"the gzip data is corrupt ({error}); fetch it again") from None
            if not (data or piece or member.eof):
                raise DataError("the gzip data is truncated; fetch or make the file again")
            yield piece
        raw.unread(member.unused_data)


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKED_ENCODINGS.items():
        if start.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in start[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else None


def _transcode(stream: Stream, encoding: str) -> Iterator[bytes]:
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    try:
        for piece in stream:
            yield decoder.decode(bytes(piece)).encode("utf-8", errors)
        yield decoder.decode(b"", final=True).encode("utf-8", errors)
    except UnicodeError:
        raise DataError(f"it starts as {encoding} text but is not; save it as UTF-8") from None


def mapped(path: FileName) -> memoryview:
    """A regular file's bytes, which are read only as they are used."""
    with open(path, "rb") as file:
        is_empty = os.fstat(file.fileno()).st_size == 0
        return memoryview(b"" if is_empty else mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
