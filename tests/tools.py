"""Running the command line, and the outside programs that give second opinions."""

import os
import resource
import shutil
import subprocess
import sys

import pytest

PATIENCE = 60
"""Seconds after which a child process is taken to have hung."""


def command(*arguments):
    return [sys.executable, "-m", "tagfmt_cli", *map(str, arguments)]


def run(*arguments, stdin=b"", stdout=subprocess.PIPE, limits=None, variables=None):
    """Run tagfmt under the given resource limits. Its stderr is text, and never a traceback."""

    def apply_limits():
        for kind, value in limits.items():
            resource.setrlimit(kind, (value, value))

    result = subprocess.run(
        command(*arguments),
        input=stdin,
        env={**os.environ, **(variables or {})},
        stdout=stdout,
        stderr=subprocess.PIPE,
        preexec_fn=apply_limits if limits else None,
        timeout=PATIENCE,
        check=False,
    )
    result.stderr = result.stderr.decode()
    assert "Traceback" not in result.stderr, result.stderr
    return result


def outside(program, *arguments, check=True):
    """Run another program, or skip the test if it is not installed."""
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not on PATH")
    result = subprocess.run(
        [program, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=PATIENCE,
        check=False,
    )
    assert not (check and result.returncode), result.stderr
    return result
