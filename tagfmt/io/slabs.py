"""Pieces of a stream that workers write side by side, so that joining them takes no copy."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from tagfmt.io.memory.views import new_room
from tagfmt.io.threads import Pool

Item = TypeVar("Item")

_SLAB_BYTES = 8 << 20


def written_side_by_side(
    write: Callable[[Item, memoryview], None], sized: Iterable[tuple[Item, int]], pool: Pool
) -> Iterator[memoryview]:
    """What `write` makes of each item, in room of the size that comes with it."""

    def filled(task: tuple[Item, memoryview]) -> memoryview:
        write(*task)
        return task[1]

    # A view keeps its whole slab alive, which a merge could not afford for each of its inputs.
    return pool.map(filled, _with_room(sized, _SLAB_BYTES if pool.threads > 1 else 0))


def _with_room(
    sized: Iterable[tuple[Item, int]], slab_bytes: int
) -> Iterator[tuple[Item, memoryview]]:
    unused = memoryview(b"")
    for item, size in sized:
        if size > len(unused):
            unused = new_room(max(size, slab_bytes))
        yield item, unused[:size]
        unused = unused[size:]
