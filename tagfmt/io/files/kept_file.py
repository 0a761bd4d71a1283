"""A file that is read again long after it was opened."""

import os
import weakref
from collections.abc import Iterable
from typing import BinaryIO

from tagfmt.errors import FileChanged
from tagfmt.io.files.input import FileName
from tagfmt.io.files.spill import nameless_file, naming_temporary
from tagfmt.io.memory.stream import Data


class KeptFile:
    """It may be renamed or removed meanwhile, but not changed. It closes with this object."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        file.flush()
        self.name = name
        self.descriptor = os.dup(file.fileno())
        weakref.finalize(self, os.close, self.descriptor)
        self._state = self._current_state()
        self.size = self._state[0]

    @classmethod
    def at(cls, path: str, name: str) -> "KeptFile":
        with open(path, "rb") as file:
            return cls(file, name)

    @classmethod
    def of(cls, pieces: Iterable[Data], name: str, directory: FileName | None) -> "KeptFile":
        """A temporary file, without a name."""
        with naming_temporary(directory), nameless_file(directory) as file:
            file.writelines(pieces)
            return cls(file, name)

    def check_unchanged(self) -> None:
        if self._current_state() != self._state:
            raise FileChanged("it has changed since it was opened; load it again", self.name)

    def read(self, offset: int, size: int) -> bytes:
        """Less only at the end of the file."""
        size = max(0, min(size, self.size - offset))
        data = os.pread(self.descriptor, size, offset) if size else b""
        return (
            data + self.read(offset + len(data), size - len(data)) if 0 < len(data) < size else data
        )

    def _current_state(self) -> tuple[int, int]:
        status = os.fstat(self.descriptor)
        return status.st_size, status.st_mtime_ns
