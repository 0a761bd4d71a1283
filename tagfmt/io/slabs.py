"""Memory in huge pages, for blocks that a sorter holds and then frees together.

In small pages, the kernel's work of handing them out would take a third of a sort.
"""

import contextlib
import mmap
import threading
import weakref

_SLAB_BYTES = 16 << 20
_LEAST_BYTES = _SLAB_BYTES // 32


class _Slab(mmap.mmap):
    """It goes back to the system with the last view of it."""

    used = 0


_lock = threading.Lock()
_newest: "weakref.ref[_Slab] | None" = None


def room(size: int) -> memoryview | None:
    """None for a size that is better left where it is."""
    global _newest
    if not _LEAST_BYTES <= size <= _SLAB_BYTES // 8:
        return None
    with _lock:
        slab = _newest and _newest()
        if slab is None or slab.used + size > _SLAB_BYTES:
            slab = _new_slab()
            _newest = weakref.ref(slab)
        slab.used += size
        return memoryview(slab)[slab.used - size : slab.used]


def _new_slab() -> _Slab:
    try:
        slab = _Slab(-1, _SLAB_BYTES, mmap.MAP_PRIVATE)
    except OSError:
        raise MemoryError from None
    with contextlib.suppress(AttributeError, OSError):  # only Linux has them, and not always
        slab.madvise(mmap.MADV_HUGEPAGE)
    return slab
