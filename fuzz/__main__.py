"""Runs each target in a process of its own, and saves the input that one dies on."""

import argparse
import hashlib
import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fuzz import BUILD, CHECKOUT, TARGETS
from fuzz.build import build, environment


def main() -> int:
    arguments = _parse_arguments()
    build()
    if arguments.replay:
        with _folder() as folder:
            return _run_worker(folder, "replay", arguments.replay.resolve())
    print(f"seed {arguments.seed}", flush=True)
    passed = [_fuzz(target, arguments) for target in arguments.targets or TARGETS]
    return 0 if all(passed) else 1


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"any of {', '.join(TARGETS)} (default: all)")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6))
    extent = parser.add_mutually_exclusive_group(required=True)
    extent.add_argument("--seconds", type=float, default=math.inf, help="of CPU, for each target")
    extent.add_argument("--inputs", type=int, default=math.inf, help="for each target")
    extent.add_argument("--replay", type=Path, help="a saved input")
    arguments = parser.parse_args()
    if unknown := {*arguments.targets} - {*TARGETS}:
        parser.error(f"there is no target {min(unknown)}; choose from {', '.join(TARGETS)}")
    return arguments


def _folder() -> tempfile.TemporaryDirectory[str]:
    memory = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    return tempfile.TemporaryDirectory(prefix="tagfmt-fuzz-", dir=memory)


def _run_worker(folder: str, task: str, *arguments: object) -> int:
    command = [sys.executable, "-m", "fuzz.worker", folder, task, *map(str, arguments)]
    variables = {**environment(is_replay=task == "replay"), "TMPDIR": folder}
    return int(subprocess.call(command, cwd=BUILD, env=variables, stdin=subprocess.DEVNULL) != 0)


def _fuzz(target: str, arguments: argparse.Namespace) -> bool:
    started = time.monotonic()
    with _folder() as folder:
        failed = _run_worker(folder, target, arguments.seed, arguments.seconds, arguments.inputs)
        progress = Path(folder, "progress")
        if not progress.exists():
            print(f"{target:<8} failed while making its seeds", flush=True)
            return False
        name, figures = progress.read_text().split("\n")
        print(f"{target:<8} {time.monotonic() - started:4.0f} s, {figures}", flush=True)
        if failed:
            saved = _save(Path(folder, name)).relative_to(CHECKOUT)
            print(f"FINDING in {target}; see it again with: make fuzz-replay INPUT={saved}")
    return not failed


def _save(file: Path) -> Path:
    folder = BUILD / "findings" / hashlib.sha256(file.read_bytes()).hexdigest()[:8]
    folder.mkdir(parents=True, exist_ok=True)
    return Path(shutil.copy(file, folder))


if __name__ == "__main__":
    sys.exit(main())
