"""The exceptions that tagfmt raises. Failed I/O is an ordinary OSError."""

import contextlib
from collections.abc import Iterator


class TagfmtError(Exception):
    """Anything that tagfmt refuses to do."""


class UsageError(TagfmtError, ValueError):
    """The arguments do not make sense together."""


class DataError(TagfmtError, ValueError):
    """An input is malformed, or contradicts another input."""

    def __init__(
        self,
        problem: str,
        file: str | None = None,
        place: str | None = None,
        read: str | None = None,
    ) -> None:
        super().__init__(problem)
        self.problem = problem
        self.file = file
        self.place = place
        self.read = read
        self.is_skippable = False
        """Whether the fault is in single records, which `skip_invalid` would go on past."""
        self.is_of_fragment = False
        """Whether it lies between records, so that a missing one could be the cause."""

    def __str__(self) -> str:
        read = self.read and f"read {self.read}"
        where = ", ".join(part for part in (self.file, self.place, read) if part)
        return f"{where}: {self.problem}" if where else self.problem


class GraphNeeded(DataError):
    """A record is sound, but only the graph can tell what is asked of it. It is never skipped."""


class GraphMisfit(DataError):
    """A record contradicts the graph."""


class ReadMisfit(DataError):
    """A record contradicts the read in --reads."""


class Unconvertible(DataError):
    """A record is sound in its own format, but lacks something that TAG needs."""


class FileChanged(DataError):
    """A file that is read on demand is no longer the one that was opened."""


def add_note(error: BaseException, note: str) -> None:
    """As the method of that name, which Python 3.10 lacks."""
    vars(error).setdefault("__notes__", []).append(note)


def excerpt(data: bytes, width: int = 60) -> str:
    """Input as it can be shown in a message: short, and with no terminal control codes."""
    text = data[:width].decode(errors="backslashreplace")
    shown = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
    return shown + "..." if len(data) > width else shown


@contextlib.contextmanager
def blaming(file_name: str) -> Iterator[None]:
    """Give errors that name no file this one."""
    try:
        yield
    except DataError as error:
        error.file = error.file or file_name
        raise
