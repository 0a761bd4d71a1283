"""What standard error shows: notices, and on a terminal a bar for each phase that is under way."""

from __future__ import annotations

import sys
import threading
from typing import TYPE_CHECKING, NoReturn

import click

from tagfmt.io.notices import Listener

if TYPE_CHECKING:
    from tqdm import tqdm

_WORTH_SHOWING = 1 << 20
_LOCK = threading.RLock()


class Console(Listener):
    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._told: set[str] = set()
        self.has_bars = not quiet and sys.stderr.isatty()
        # Inputs that are read side by side are told apart by their sizes.
        self._bars: dict[tuple[str, int | None], tqdm[NoReturn]] = {}

    def tell(self, notice: str) -> None:
        if not self._quiet and notice not in self._told:
            self._told.add(notice)
            over_bar = "\r\x1b[K" if self.has_bars else ""
            click.echo(f"{over_bar}tagfmt: {notice}", err=True)

    def advance(self, phase: str, done: int, total: int | None) -> None:
        key = phase, total
        if total is not None and done >= total:
            if key in self._bars:
                self._bars.pop(key).close()
        elif key in self._bars:
            self._bars[key].update(done - self._bars[key].n)
        elif self.has_bars and done > _WORTH_SHOWING:
            self._bars[key] = _new_bar(phase, done, total)

    def close(self) -> None:
        while self._bars:
            self._bars.popitem()[1].close()


def _new_bar(phase: str, done: int, total: int | None) -> tqdm[NoReturn]:
    from tqdm import tqdm  # which is slow to load

    # Its own thread could take our signals, and its own lock is a semaphore that a kill would leak.
    tqdm.monitor_interval = 0
    tqdm.set_lock(_LOCK)
    return tqdm(
        desc=phase,
        initial=done,
        total=total,
        unit="B",
        unit_scale=True,
        miniters=1,
        leave=False,
        dynamic_ncols=True,
    )
