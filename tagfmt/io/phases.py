"""How far a job has come after its reading, which is all that `progress=` is told of."""

import contextlib
from collections.abc import Callable, Iterator

Watcher = Callable[[str, int, int | None], None]
"""Takes a phase's name, the bytes done, and the bytes in all."""

_watchers: list[Watcher] = []


def advance(phase: str, done: int, total: int | None) -> None:
    if _watchers:
        _watchers[-1](phase, done, total)


@contextlib.contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.pop()
