"""Outputs that appear whole or not at all."""

import contextlib
import errno
import fcntl
import os
import stat
import sys
from collections.abc import Iterator

from tagfmt.io.files.input import FileName
from tagfmt.io.files.pipes import PipeFeeder, is_pipe, write_all
from tagfmt.io.memory.stream import Data

DESCRIPTOR_PATHS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")


class Output:
    """A named file, written under a temporary name until `commit`; or a pipe, a device or "-".

    Leaving the context commits, unless an exception is passing.
    """

    def __init__(self, path: FileName, is_beside_others: bool = False) -> None:
        self.path = os.fspath(path)
        self.name = "standard output" if self.path == "-" else self.path
        self.draft: str | None = None
        """Where a named file's bytes are until it is committed."""
        self._feeder = PipeFeeder(self._open) if is_beside_others and is_pipe(self.path) else None
        with naming_errors(self.name):
            self._descriptor = -1 if self._feeder else self._open()
        self._start = None if self._feeder else _position(self._descriptor)

    @property
    def is_terminal(self) -> bool:
        return os.isatty(self._descriptor)

    @property
    def can_retract(self) -> bool:
        return self._start is not None

    def fileno(self) -> int:
        return self._descriptor

    def write(self, data: Data) -> None:
        with naming_errors(self.name):
            if self._feeder:
                self._feeder.write(data)
            else:
                write_all(self._descriptor, data)

    def end(self) -> None:
        """Let a pipe's reader see the end, without waiting for it to get there."""
        if self._feeder:
            self._feeder.end()
        elif self._start is None:
            self.close()

    def retract(self) -> None:
        """Take back all that has been written."""
        assert self._start is not None
        os.lseek(self._descriptor, self._start, os.SEEK_SET)
        if stat.S_ISREG(os.fstat(self._descriptor).st_mode):
            os.ftruncate(self._descriptor, self._start)

    def close(self) -> None:
        """Give up the descriptor early. A named file still waits for the context to end."""
        descriptor, self._descriptor = self._descriptor, -1
        if descriptor >= 0:
            with naming_errors(self.name):
                os.close(descriptor)

    def __enter__(self) -> "Output":
        return self

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        try:
            self.close()
            if self._feeder:
                with naming_errors(self.name):
                    (self._feeder.end if failure else self._feeder.wait)()
            if self.draft and not failure:
                with naming_errors(self.name):
                    os.replace(self.draft, os.path.realpath(self.path))
        finally:
            if self.draft:
                with contextlib.suppress(FileNotFoundError):
                    os.unlink(self.draft)

    def _open(self) -> int:
        if self.path == "-":
            sys.stdout.flush()
            return os.dup(1)
        if self.path.startswith(DESCRIPTOR_PATHS):
            return os.open(self.path, os.O_WRONLY | os.O_APPEND)
        if not is_drafted(self.path):
            return os.open(self.path, os.O_WRONLY)
        return self._open_draft(os.path.realpath(self.path))

    def _open_draft(self, target: str) -> int:
        replacing = os.path.exists(target)
        if replacing and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        draft = os.path.join(os.path.dirname(target), f".tagfmt-{os.urandom(6).hex()}.tmp")
        descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
        self.draft = draft
        if replacing:
            with contextlib.suppress(OSError):  # some file systems have no modes
                os.fchmod(descriptor, stat.S_IMODE(os.stat(target).st_mode))
        return descriptor


def is_drafted(path: FileName) -> bool:
    """Whether an output is a file of its own, which is written under a temporary name."""
    name = os.fspath(path)
    is_special = os.path.exists(name) and not os.path.isfile(name)
    return not (name == "-" or name.startswith(DESCRIPTOR_PATHS) or is_special)


def folder_of(path: FileName) -> str | None:
    """A disk with room for an output is likelier to have room for temporary files than /tmp."""
    return os.path.dirname(os.path.realpath(path)) if is_drafted(path) else None


def _position(descriptor: int) -> int | None:
    """Where writing starts; None if one cannot go back there, or others may be appending too."""
    try:
        if os.isatty(descriptor) or fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_APPEND:
            return None
        return os.lseek(descriptor, 0, os.SEEK_CUR)
    except OSError:
        return None


@contextlib.contextmanager
def naming_errors(name: str) -> Iterator[None]:
    """Make failed I/O speak of the file as the user knows it."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None
