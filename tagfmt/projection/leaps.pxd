from libc.stdint cimport int64_t, uint64_t

from tagfmt.io.memory.buffer cimport Bytes
from tagfmt.io.memory.span cimport Span
from tagfmt.projection.anchors cimport Anchor
from tagfmt.projection.from_joins cimport FromJoins

ctypedef struct Leap:
    uint64_t side, other


cdef class Leaps(FromJoins):
    cdef Bytes leaps  # each both ways, in order of side
    cdef bint has_inner_joins  # which are not at the ends of sequences
    cdef int leads(
        self, const Anchor* anchor, const Anchor* following, bint is_indirect
    ) except -1 nogil
    cdef int64_t distance_back(self, Anchor anchor, Anchor stray, int64_t reach) except -2 nogil
    cdef int take_join(self, uint64_t a, uint64_t b) except -1 nogil
    cdef const Leap* first_from(self, uint64_t side) noexcept nogil
    cdef bint is_end(self, uint64_t side) noexcept nogil
