"""Progress bars on a terminal: one for each phase that is under way."""

from __future__ import annotations

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NoReturn

if TYPE_CHECKING:
    from tqdm import tqdm

_WORTH_SHOWING = 1 << 20
_LOCK = threading.RLock()


@contextlib.contextmanager
def progress_bars(quiet: bool) -> Iterator[Callable[[int, int | None], None] | None]:
    """Gives what the library takes as `progress`."""
    if quiet or not sys.stderr.isatty():
        yield None
        return
    from tagfmt.io.phases import watching

    with contextlib.closing(_Bars()) as bars, watching(bars.show):
        yield partial(bars.show, "Reading")


class _Bars:
    def __init__(self) -> None:
        # Inputs that are read side by side are told apart by their sizes.
        self._open: dict[tuple[str, int | None], tqdm[NoReturn]] = {}

    def show(self, phase: str, done: int, total: int | None) -> None:
        key = phase, total
        if total is not None and done >= total:
            if key in self._open:
                self._open.pop(key).close()
        elif key in self._open:
            self._open[key].update(done - self._open[key].n)
        elif done > _WORTH_SHOWING:
            self._open[key] = _new_bar(phase, done, total)

    def close(self) -> None:
        while self._open:
            self._open.popitem()[1].close()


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
