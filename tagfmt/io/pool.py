"""The ordered, bounded thread pipeline that every command runs on."""

import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def default_threads() -> int:
    if hasattr(os, "sched_getaffinity"):
        return min(len(os.sched_getaffinity(0)), 8)
    return min(os.cpu_count() or 1, 8)


class Pool:
    """Worker threads that all stages of a job share.

    A stage is a call to `map`, and stages chain like any iterators. The calling thread pulls on
    the last one and so does all reading and writing; workers never wait for each other.
    """

    def __init__(self, threads: int = 1) -> None:
        self.threads = threads
        self.depth = 2 * threads + 1 if threads > 1 else 1
        """How many items a stage has under way."""
        self._executor = (
            ThreadPoolExecutor(threads, "tagfmt", _ignore_signals) if threads > 1 else None
        )

    def map(
        self, work: Callable[[Item], Outcome], items: Iterable[Item], depth: int | None = None
    ) -> Iterator[Outcome]:
        """Like the built-in `map`, with the first failure in item order being the one raised."""
        if self._executor is None:
            yield from map(work, items)
            return
        pending: deque[Future[Outcome]] = deque()
        for future in _submit_each(self._executor, work, items):
            pending.append(future)
            if len(pending) >= (depth or self.depth):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(cancel_futures=True)


def _ignore_signals() -> None:
    """Only in the main thread does a signal interrupt a wait, so it must be delivered there."""
    signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGTERM, signal.SIGHUP))


def _submit_each(
    executor: ThreadPoolExecutor, work: Callable[[Item], Outcome], items: Iterable[Item]
) -> Iterator[Future[Outcome]]:
    """A failure to produce an item takes that item's place in the queue."""
    try:
        for item in items:
            yield executor.submit(work, item)
    except Exception as error:
        failed: Future[Outcome] = Future()
        failed.set_exception(error)
        yield failed
