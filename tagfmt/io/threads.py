"""The ordered, bounded thread pipeline that every command runs on."""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from queue import SimpleQueue
from typing import Any, Generic, TypeVar

from tagfmt.io.cpu_quota import cpu_quota

_MOST_BY_DEFAULT = 8

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def default_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, cpu_quota() or _MOST_BY_DEFAULT, _MOST_BY_DEFAULT)


class _Task(Generic[Outcome]):
    """A future with one lock. Those of concurrent.futures would slow a job by a twentieth."""

    def __init__(self) -> None:
        self._failure: BaseException | None = None
        self._unfinished = threading.Lock()
        self._unfinished.acquire()

    def run(self, work: Callable[[], Outcome]) -> None:
        try:
            self._outcome = work()
        except BaseException as failure:
            return self.fail(failure)
        self._unfinished.release()

    def fail(self, failure: BaseException) -> None:
        self._failure = failure
        self._unfinished.release()

    def outcome(self) -> Outcome:
        self._unfinished.acquire()
        if self._failure:
            raise self._failure
        return self._outcome


class Pool:
    """Worker threads that all stages of a job share.

    A stage is a call to `map`, and stages chain like any iterators. The calling thread pulls on
    the last one and so does all writing; workers never wait for each other.
    """

    def __init__(self, threads: int = 1) -> None:
        self.threads = threads
        self.depth = 2 * threads + 1 if threads > 1 else 1
        """How many items a stage has under way."""
        self._queue: SimpleQueue[tuple[_Task[Any], Callable[[], object]] | None] = SimpleQueue()
        self._workers: list[threading.Thread] = []
        self._is_closed = False

    def map(
        self, work: Callable[[Item], Outcome], items: Iterable[Item], depth: int | None = None
    ) -> Iterator[Outcome]:
        """Like the built-in `map`, with the first failure in item order being the one raised."""
        if self.threads <= 1:
            yield from map(work, items)
            return
        pending: deque[_Task[Outcome]] = deque()
        for task in self._submit_each(work, items):
            pending.append(task)
            if len(pending) >= (depth or self.depth):
                yield pending.popleft().outcome()
        while pending:
            yield pending.popleft().outcome()

    def close(self) -> None:
        """Waits for the work that has begun, and drops the rest."""
        self._is_closed = True
        for _ in self._workers:
            self._queue.put(None)
        while self._workers:
            self._workers.pop().join()

    def _submit_each(
        self, work: Callable[[Item], Outcome], items: Iterable[Item]
    ) -> Iterator[_Task[Outcome]]:
        """A failure to produce an item takes that item's place in the queue."""
        try:
            for item in items:
                yield self._submit(partial(work, item))
        except Exception as error:
            failed: _Task[Outcome] = _Task()
            failed.fail(error)
            yield failed

    def _submit(self, work: Callable[[], Outcome]) -> _Task[Outcome]:
        if self._is_closed:
            raise RuntimeError("the job has ended")
        if len(self._workers) < self.threads:
            worker = threading.Thread(target=self._serve, name="tagfmt", daemon=True)
            worker.start()
            self._workers.append(worker)
        task: _Task[Outcome] = _Task()
        self._queue.put((task, work))
        return task

    def _serve(self) -> None:
        # Only in the main thread does a signal interrupt a wait, so it must be delivered there.
        signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGTERM, signal.SIGHUP))
        while self._run_next():
            pass

    def _run_next(self) -> bool:
        """A function of its own, so that a waiting worker holds on to no chunk."""
        if not (queued := self._queue.get()):
            return False
        task, work = queued
        if self._is_closed:
            task.fail(RuntimeError("the job has ended"))
        else:
            task.run(work)
        return True
