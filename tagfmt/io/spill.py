"""Temporary storage on disk."""

import os
import tempfile
from contextlib import AbstractContextManager, ExitStack

from tagfmt.io.input import FileName
from tagfmt.io.output import naming_errors
from tagfmt.io.pipes import write_all
from tagfmt.io.stream import Data, Stream


class SpillFile:
    """An append-only file without a name, so that not even a killed process leaves it behind."""

    def __init__(self, directory: FileName | None) -> None:
        self._name = _temporary_name(directory)
        with naming_errors(self._name):
            self._file = tempfile.TemporaryFile(dir=directory, buffering=0)  # noqa: SIM115
        self.size = 0

    def append(self, data: Data) -> None:
        with naming_errors(self._name):
            write_all(self._file.fileno(), data)
        self.size += len(data)

    def read(self, offset: int, size: int) -> bytes:
        with naming_errors(self._name):
            data = os.pread(self._file.fileno(), size, offset)
            if len(data) < size:
                raise OSError(0, "it is shorter than what was written to it")
        return data

    def close(self) -> None:
        self._file.close()


def spooled(stream: Stream, stack: ExitStack) -> str:
    """The path of a copy of a stream, for readers that need a real file. It goes with `stack`."""
    spool = stack.enter_context(tempfile.NamedTemporaryFile(prefix="tagfmt-"))  # noqa: SIM115
    spool.writelines(stream)
    spool.flush()
    return spool.name


def naming_temporary(directory: FileName | None) -> AbstractContextManager[None]:
    return naming_errors(_temporary_name(directory))


def _temporary_name(directory: FileName | None) -> str:
    return f"a temporary file in {directory or tempfile.gettempdir()} (-T moves it)"
