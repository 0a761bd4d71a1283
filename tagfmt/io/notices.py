"""Things to tell the user that no Summary can carry."""

import contextlib
from collections.abc import Callable, Iterator

_listeners: list[Callable[[str], None]] = []


def tell(notice: str) -> None:
    """To the command line; or in a program, to the logger "tagfmt"."""
    if _listeners:
        return _listeners[-1](notice)
    import logging  # which is slow to load

    logging.getLogger("tagfmt").info("%s", notice)


@contextlib.contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.pop()
