"""Timing commands and reading their peak memory."""

import os
import shlex
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(command: str, directory: Path) -> Cost:
    """Run a command in which `tagfmt` is the one installed beside this Python."""
    # A child's peak memory starts from its parent's, so a small process, GNU time, is the parent.
    report = directory / "peak.txt"
    is_pipeline = "|" in shlex.split(command)
    words = ["bash", "-o", "pipefail", "-c", command] if is_pipeline else shlex.split(command)
    search_path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    start = time.perf_counter()
    done = subprocess.run(
        ["time", "-f", "%M", "-o", str(report), *words],
        cwd=directory,
        env={**os.environ, "PATH": search_path},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    seconds = time.perf_counter() - start
    if done.returncode:
        sys.exit(f"failed: {command}\n{done.stderr}")
    return Cost(seconds, int(report.read_text()) / 1024)


def race(commands: list[str], directory: Path, repeats: int) -> list[Cost]:
    """Median time and highest peak of each command. They take turns, to share any drift."""
    rounds = [[_run_afresh(command, directory) for command in commands] for _ in range(repeats)]
    return [
        Cost(
            statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs)
        )
        for costs in zip(*rounds, strict=True)
    ]


def _run_afresh(command: str, directory: Path) -> Cost:
    """No run pays for deleting the last one's output, or for writing it to disk."""
    words = shlex.split(command)
    if "-o" in words:
        (directory / words[words.index("-o") + 1]).unlink(missing_ok=True)
    os.sync()
    return run(command, directory)
