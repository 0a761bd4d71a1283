"""CRAM, by way of the samtools inside pysam. It runs in a child process, which speaks BAM to us.

The child is given a local reference or none, and no place to look for another.
"""

import contextlib
import os
import sys
from collections.abc import Iterator, Sequence

from tagfmt.errors import DataError, TagfmtError
from tagfmt.io.files.input import FileName
from tagfmt.io.files.pipes import write_all
from tagfmt.io.files.spill import nameless_file
from tagfmt.io.memory.stream import Data

_END_BYTES = 38  # of the empty container that ends a file, whose start position spells EOF
_END_MARK_BYTES = 13  # up to the end of that word
_SCRIPT = """
import sys, pysam
try:
    getattr(pysam, sys.argv[2])("-o", f"/dev/fd/{sys.argv[1]}", *sys.argv[3:], catch_stdout=False)
except pysam.SamtoolsError as error:
    sys.exit(error.value.partition("stderr=")[2])
"""


class Samtools:
    """One run of a samtools command, on a file or on what is written to it."""

    def __init__(
        self,
        name: str,
        arguments: Sequence[str],
        output: int | None,
        temp_dir: FileName | None,
        references: str | None = None,
    ) -> None:
        """With no `output` descriptor, the result is read through `pieces`.

        `references` is a folder in which it finds contigs by their M5.
        """
        import subprocess  # which few jobs need

        require_pysam()
        self._name = name
        self._stack = contextlib.ExitStack()
        self._messages = self._stack.enter_context(nameless_file(temp_dir))
        self._result, sink = (-1, os.dup(output)) if output is not None else os.pipe()
        try:
            self._child = subprocess.Popen(
                [sys.executable, "-c", _SCRIPT, str(sink), *arguments],
                bufsize=0,
                stdin=subprocess.DEVNULL if output is None else subprocess.PIPE,
                stdout=self._messages,
                stderr=self._messages,
                pass_fds=[sink],
                cwd=references or "/",  # so that no file of the user's can stand in for a module
                # A folder's own path might have a colon or %, which mean more here.
                env={
                    **os.environ,
                    "REF_PATH": "./%s" if references else os.devnull,
                    "REF_CACHE": "",
                },
            )
        finally:
            os.close(sink)

    def pieces(self) -> Iterator[bytes]:
        while piece := os.read(self._result, 1 << 20):
            yield piece
        self.finish()

    def write(self, data: Data) -> None:
        assert self._child.stdin
        try:
            write_all(self._child.stdin.fileno(), data)
        except BrokenPipeError:
            self.finish()
            raise

    def finish(self) -> None:
        if self._child.stdin:
            self._child.stdin.close()
        if self._child.wait():
            self._messages.seek(0)
            said = " ".join(self._messages.read(1000).decode(errors="replace").split())
            if "Broken pipe" in said:
                raise BrokenPipeError
            raise DataError(
                f"CRAM failed ({said}); if the file is sound, pass its reference with -g",
                self._name,
            )

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        if self._child.stdin:
            self._child.stdin.close()
        if self._result >= 0:
            os.close(self._result)
        self._stack.close()


def check_ending(path: str, name: str) -> None:
    """samtools only warns of a file that stops between two containers."""
    with open(path, "rb") as file:
        version = file.read(5)[4]
        file.seek(max(os.path.getsize(path) - _END_BYTES, 0))
        if version >= 3 and b"EOF" not in file.read(_END_MARK_BYTES if version == 3 else -1):
            raise DataError("the file is truncated: it has no end-of-file marker", name)


def require_pysam() -> None:
    import importlib.util

    if importlib.util.find_spec("pysam") is None:
        raise TagfmtError(
            'CRAM needs pysam, which is an extra: run pip install ".[cram]" in tagfmt\'s source, '
            'or pip install "pysam>=0.24"'
        )
