from libc.stdint cimport int32_t, int64_t, uint64_t

from tagfmt.io.memory.buffer cimport Bytes
from tagfmt.io.memory.span cimport Span
from tagfmt.projection.from_joins cimport FromJoins
from tagfmt.projection.leaps cimport Leaps
from tagfmt.projection.locus cimport Locus


cdef class Bubbles(FromJoins):
    cdef Leaps leaps
    cdef Bytes parent_bytes, locus_bytes
    cdef int32_t* parents
    cdef int find(self, int64_t sequence, Locus* replaced) except -1 nogil
    cdef int number_roots(self) except -1 nogil
    cdef void attach(self, uint64_t off, uint64_t on) noexcept nogil
    cdef Locus* locus_at(self, int64_t index) noexcept nogil
