"""Things to tell the user while a job runs, which neither a Summary nor `progress=` can carry."""

import contextlib
from collections.abc import Iterator


class Listener:
    """This one is a program's. The command line has its own."""

    def tell(self, notice: str) -> None:
        import logging  # which is slow to load

        logging.getLogger("tagfmt").info("%s", notice)

    def advance(self, phase: str, done: int, total: int | None) -> None:
        """How many bytes a phase after the reading has dealt with."""


_listeners = [Listener()]


def tell(notice: str) -> None:
    _listeners[-1].tell(notice)


def advance(phase: str, done: int, total: int | None) -> None:
    _listeners[-1].advance(phase, done, total)


@contextlib.contextmanager
def listening(listener: Listener) -> Iterator[None]:
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.pop()
