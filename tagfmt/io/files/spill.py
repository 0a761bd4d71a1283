"""Temporary storage on disk. Most jobs need none, so tempfile is loaded only when it is used."""

import os
from contextlib import AbstractContextManager, ExitStack
from typing import BinaryIO

from tagfmt.io.files.input import FileName
from tagfmt.io.files.output import naming_errors
from tagfmt.io.files.pipes import write_all
from tagfmt.io.memory.stream import Data, Stream


class SpillFile:
    """An append-only file without a name, so that not even a killed process leaves it behind."""

    def __init__(self, directory: FileName | None) -> None:
        self._name = _temporary_name(directory)
        self._file = nameless_file(directory)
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


def nameless_file(directory: FileName | None) -> BinaryIO:
    import tempfile

    with naming_temporary(directory):
        return tempfile.TemporaryFile(dir=directory)


def temporary_folder(directory: FileName | None = None) -> AbstractContextManager[str]:
    import tempfile

    with naming_temporary(directory):
        return tempfile.TemporaryDirectory(prefix="tagfmt-", dir=directory)


def spooled(stream: Stream, stack: ExitStack, directory: FileName | None) -> str:
    """The path of a copy of a stream, for readers that need a real file. It goes with `stack`."""
    import tempfile

    spool = stack.enter_context(tempfile.NamedTemporaryFile(prefix="tagfmt-", dir=directory))  # noqa: SIM115
    spool.writelines(stream)
    spool.flush()
    return spool.name


def naming_temporary(directory: FileName | None) -> AbstractContextManager[None]:
    return naming_errors(_temporary_name(directory))


def _temporary_name(directory: FileName | None) -> str:
    import tempfile

    return f"a temporary file in {directory or tempfile.gettempdir()} (-T moves it)"
