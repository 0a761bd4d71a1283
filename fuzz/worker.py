"""The loop that runs under the sanitizers. Whatever ends it early is a finding."""

import ctypes
import faulthandler
import os
import resource
import signal
import sys
import time
import traceback
from collections.abc import Iterable
from pathlib import Path
from random import Random
from typing import NoReturn

import tagfmt
from fuzz import BUILD, COVERAGE_LIBRARY, TARGETS
from fuzz.subjects import Subject, subjects_of
from fuzz.uses import Use

PATIENCE = 20
"""Seconds after which a call is taken to have hung."""
USES_PER_INPUT = 4
LARGEST_INPUT = 1 << 18
LARGEST_KEPT = 1 << 14
LARGEST_OUTPUT = 1 << 26  # a contig may claim billions of bases, which FASTA spells out


class Runner:
    """Puts inputs through the product, and notices those that reach new code."""

    def __init__(self) -> None:
        self.inputs = self.calls = self.refusals = 0
        self._blocks = ctypes.c_uint64.in_dll(ctypes.CDLL(COVERAGE_LIBRARY), "blocks_reached")
        self._refusing_lines: set[tuple[str, int]] = set()

    @property
    def reach(self) -> int:
        """Python code has no counters, so the lines that have refused an input stand in."""
        return self._blocks.value + len(self._refusing_lines)

    def run(self, name: str, data: bytes, uses: Iterable[Use]) -> None:
        Path(name).write_bytes(data)
        # Written beforehand, since a sanitizer leaves no chance afterwards.
        Path("progress").write_text(f"{name}\n{self}")
        for use in uses:
            self._call(use, name)

    def _call(self, use: Use, name: str) -> None:
        self.calls += 1
        signal.alarm(PATIENCE)
        try:
            use(name)
        except (tagfmt.TagfmtError, OSError) as error:
            self.refusals += 1
            self._note(error)
        signal.alarm(0)

    def _note(self, error: BaseException | None) -> None:
        while error:
            *_, (frame, line) = traceback.walk_tb(error.__traceback__)
            self._refusing_lines.add((frame.f_code.co_filename, line))
            error = error.__context__

    def __str__(self) -> str:
        refused = self.refusals / max(self.calls, 1)
        return (
            f"{self.inputs:,} inputs, {self.calls:,} calls ({refused:.0%} refused), "
            f"{self._blocks.value:,} blocks reached"
        )


def fuzz(target: str, rng: Random, seconds: float, inputs: float) -> None:
    runner, subjects = Runner(), subjects_of(target)
    for subject in subjects:
        runner.run(subject.name, subject.seal(subject.corpus[0]), subject.uses)
    deadline = time.process_time() + seconds
    while runner.inputs < inputs and time.process_time() < deadline:
        runner.inputs += 1
        _try_one(runner, rng.choice(subjects), rng)


def _try_one(runner: Runner, subject: Subject, rng: Random) -> None:
    data = rng.choice(subject.corpus)
    for _ in range(rng.choice((1, 1, 1, 2, 2, 3, 6))):
        data = subject.mutate(rng, data, rng.choice(subject.corpus))[:LARGEST_INPUT]
    sealed = subject.seal(data) if rng.random() < 0.97 else data
    before = runner.reach
    some_uses = rng.sample(subject.uses, min(USES_PER_INPUT, len(subject.uses)))
    runner.run(subject.name, sealed, some_uses)
    if runner.reach > before:
        runner.run(subject.name, sealed, subject.uses)
        if len(data) <= LARGEST_KEPT:
            subject.corpus.append(data)


def replay(path: Path) -> None:
    for subject in (each for target in TARGETS for each in subjects_of(target)):
        if subject.name == path.name:
            Runner().run(subject.name, path.read_bytes(), subject.uses)
            print("no finding")
            return
    sys.exit(f"no target has inputs named {path.name}; a saved input must keep its name")


def _die_of_unraisable(unraisable: "sys.UnraisableHookArgs") -> NoReturn:
    """An exception in a noexcept function would otherwise only be printed."""
    sys.__unraisablehook__(unraisable)
    os._exit(1)


def main(folder: str, task: str, *arguments: str) -> None:
    assert Path(tagfmt.__file__).is_relative_to(BUILD), "this is not the sanitized build"
    os.chdir(folder)
    resource.setrlimit(resource.RLIMIT_FSIZE, (LARGEST_OUTPUT, LARGEST_OUTPUT))
    faulthandler.register(signal.SIGALRM, chain=True)
    sys.unraisablehook = _die_of_unraisable
    if task == "replay":
        replay(Path(*arguments))
    else:
        seed, seconds, inputs = arguments
        fuzz(task, Random(f"{task} {seed}"), float(seconds), float(inputs))


if __name__ == "__main__":
    main(*sys.argv[1:])
