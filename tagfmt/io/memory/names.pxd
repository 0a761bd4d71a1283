from libc.stdint cimport uint32_t

from tagfmt.io.memory.buffer cimport Bytes
from tagfmt.io.memory.span cimport Span


cdef class Names:
    cdef Bytes text
    cdef Bytes ends
    cdef Bytes slots
    cdef Py_ssize_t count
    cdef Span name(self, Py_ssize_t number) noexcept nogil
    cdef Py_ssize_t find(self, Span name) noexcept nogil
    cdef Py_ssize_t add(self, Span name) except -1 nogil
    cdef uint32_t* slot_for(self, Span name) noexcept nogil
    cdef int rehash(self, Py_ssize_t slot_count) except -1 nogil
