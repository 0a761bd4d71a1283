from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport Span, at, take, to_natural
from tagfmt.model.sequences cimport Sequences


cdef class SegmentNames:
    cdef readonly Sequences sequences
    cdef readonly object lines
    cdef Names names
    cdef int64_t index(self, Span name) noexcept nogil
    cdef int write(self, Buffer* out, int64_t index) except -1 nogil


cdef inline int64_t as_id(Span name) noexcept nogil:
    """The integer that a name is, or -1. With leading zeros it is not one: 7 and 07 must differ."""
    return -1 if name.size > 1 and at(name, 0) == c"0" else to_natural(name)


cdef inline Span take_oriented_name(Span* walk) noexcept nogil:
    """Consume a name in a walk such as >s1<s2, up to the next arrow."""
    cdef Py_ssize_t size = 0
    while size < walk.size and at(walk[0], size) not in b"<>":
        size += 1
    return take(walk, size)
