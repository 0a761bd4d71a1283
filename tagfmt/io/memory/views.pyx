"""Views of memory that several pieces of a stream share."""

from libc.string cimport memcpy

from tagfmt.io.memory.buffer cimport Bytes
from tagfmt.io.memory.span cimport Span, span_of


def new_room(Py_ssize_t size):
    """Bytes for compiled code to fill, before anything reads them."""
    cdef Bytes room = Bytes(size)
    room.buffer.size = size
    return memoryview(room)


def fill_room(room, data):
    """Put data at the start of some room, and return what is left of it."""
    cdef Span target = span_of(room), source = span_of(data)
    if source.size > target.size:
        raise ValueError("the data is larger than its room")
    memcpy(<char*>target.data, source.data, source.size)
    return room[source.size:]


def joined_views(list views):
    """One view of them all, which is of a copy unless they lie side by side."""
    if not views:
        return memoryview(b"")
    owner = views[0].obj
    cdef const char* base = span_of(owner).data
    cdef Py_ssize_t start = span_of(views[0]).data - base, end = start
    for view in views:
        if view.obj is not owner or span_of(view).data != base + end:
            return memoryview(b"".join(views))
        end += len(view)
    return memoryview(owner)[start:end]


cdef object unshared(object data):
    """For one who will hold it long: a copy, if it would keep much else alive."""
    view = memoryview(data)
    return bytes(view) if span_of(view.obj).size > view.nbytes + view.nbytes // 8 else data
