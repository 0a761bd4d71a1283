"""The one owner of a job's files, which sees that none is written over another."""

import contextlib
import errno
import os
import stat
from collections.abc import Hashable, Iterator
from enum import Enum

from tagfmt.errors import UsageError
from tagfmt.io.files.input import FileName
from tagfmt.io.files.output import DESCRIPTOR_PATHS

_INDEX_SUFFIXES = (".bai", ".csi", ".crai", ".tgi", ".tbi", ".fai", ".gzi")
_SHORT_INDEX_SUFFIXES = {".bam": (".bai", ".csi"), ".cram": (".crai",)}


class Role(Enum):
    """The value is how a message calls it."""

    ALIGNMENTS = "an input"
    INPUT = "an input, and not of alignments"
    INDEX = "the index of an input"
    MAIN_OUTPUT = "the output"
    NEW_INDEX = "the output's index"
    OUTPUT = "an output"


_INPUTS = {Role.ALIGNMENTS, Role.INPUT, Role.INDEX}
_REPLACEMENTS = ({Role.ALIGNMENTS, Role.MAIN_OUTPUT}, {Role.INDEX, Role.NEW_INDEX})


class Files:
    """Files are the same if they are so through any link, or through standard input or output."""

    def __init__(self) -> None:
        self._roles: dict[Hashable, list[tuple[Role, str]]] = {}
        self._outputs: list[str] = []

    def add(self, path: FileName, role: Role) -> None:
        name = os.fspath(path)
        if (identity := _identity(name, role)) is None:
            return
        for other_role, other in self._roles.setdefault(identity, []):
            roles = {role, other_role}
            if not (
                roles <= _INPUTS or (roles in _REPLACEMENTS and _is_drafted(name, role, other))
            ):
                raise _clash(*((other, role) if role in _INPUTS else (name, other_role)))
        self._roles[identity].append((role, name))
        if role not in _INPUTS:
            self._outputs.append(name)
        elif role is not Role.INDEX:
            for index in filter(os.path.isfile, indexes_beside(name)):
                self.add(index, Role.INDEX)

    def remove_stale_indexes(self, path: str) -> None:
        """Those that do not fit a file which has just been written, or indexed."""
        own = set(map(os.path.realpath, self._outputs))
        is_new = os.path.realpath(path) in own
        for index in filter(os.path.isfile, indexes_beside(path)):
            roles = self._roles.get(_identity(index, Role.INDEX), [])
            is_stale = is_new or os.stat(index).st_mtime_ns < os.stat(path).st_mtime_ns
            is_only_index = all(role is Role.INDEX for role, _ in roles)
            if is_stale and is_only_index and os.path.realpath(index) not in own:
                os.unlink(index)

    @contextlib.contextmanager
    def minding_pipes(self) -> Iterator[None]:
        """BrokenPipeError is only for a job whose one output is standard output."""
        try:
            yield
        except BrokenPipeError as error:
            if {*self._outputs} <= {"-", "/dev/stdout"}:
                raise
            problem = "its reader stopped early, so the outputs were not written whole"
            raise OSError(errno.EIO, problem, error.filename) from None


def indexes_beside(path: str) -> list[str]:
    stem, extension = os.path.splitext(path)
    short = (stem + suffix for suffix in _SHORT_INDEX_SUFFIXES.get(extension, ()))
    return [*(path + suffix for suffix in _INDEX_SUFFIXES), *short]


def _identity(path: str, role: Role) -> Hashable:
    """None for what can be shared, such as /dev/null, a terminal or a socket."""
    try:
        status = os.fstat(0 if role in _INPUTS else 1) if path == "-" else os.stat(path)
    except OSError:
        return os.path.realpath(path)
    if stat.S_ISCHR(status.st_mode) or stat.S_ISSOCK(status.st_mode):
        return "-" if path == "-" and role not in _INPUTS else None
    return status.st_dev, status.st_ino


def _is_drafted(name: str, role: Role, other: str) -> bool:
    """Whether the output of the two takes its place only when the job is done."""
    output = other if role in _INPUTS else name
    return output != "-" and not output.startswith(DESCRIPTOR_PATHS) and os.path.isfile(output)


def _clash(output: str, role: Role) -> UsageError:
    name = "standard output" if output == "-" else output
    return UsageError(f"{name} is already {role.value}; give each input and output its own file")
