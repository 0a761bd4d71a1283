"""What a terminal shows while a job runs."""

import contextlib
import fcntl
import os
import pty
import re
import struct
import subprocess
import termios

import pytest

import tagfmt
from tests.files import FIXTURES
from tests.tools import PATIENCE, command


@pytest.fixture(scope="module")
def reads(tmp_path_factory):
    path = tmp_path_factory.mktemp("progress") / "reads.tag"
    tagfmt.simulate(FIXTURES / "graph.gfa", path, reads=60_000)
    return path


def shown(*arguments):
    controller, terminal = pty.openpty()
    size = struct.pack("HHHH", 24, 100, 0, 0)
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, size)
    with subprocess.Popen(command(*arguments), stderr=terminal) as process:
        os.close(terminal)
        text = b""
        with contextlib.suppress(OSError):  # which is how a terminal ends
            while piece := os.read(controller, 1 << 16):
                text += piece
        assert process.wait(PATIENCE) == 0
    os.close(controller)
    return text.decode()


def test_each_phase_has_a_bar_and_none_is_left_behind(reads, tmp_path):
    text = shown("sort", reads, "-m", "4M", "--write-index", "-o", tmp_path / "out.tag.gz")
    phases = list(dict.fromkeys(re.findall(r"(\w+): +\d+%\|.*?\[\d\d:\d\d<.*?B/s\]", text)))
    assert phases == ["Reading", "Sorting", "Indexing"]
    assert re.search(r"\r +\r$", text)


def test_small_and_quiet_jobs_show_nothing(reads, tmp_path):
    assert shown("sort", FIXTURES / "messy.tag", "-o", tmp_path / "out.tag") == ""
    assert shown("sort", reads, "--quiet", "-o", tmp_path / "out.tag") == ""
