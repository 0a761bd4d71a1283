from libc.stdint cimport int32_t, int64_t, uint64_t

from tagfmt.graph.from_joins cimport FromJoins
from tagfmt.graph.leaps cimport Leaps
from tagfmt.io.memory.buffer cimport Buffer

# The outermost places at which a bubble is joined to one contig.
ctypedef struct Reach:
    int32_t owner  # the contig, as placements have it; -1 if the bubble is joined to none
    int32_t first, last
    int32_t next  # the number of its reach on another contig, or -1

# Places on all contigs are on one scale.
ctypedef struct Places:
    int64_t first, last


cdef class Bubbles(FromJoins):
    cdef Leaps leaps
    cdef bint keeps_small
    cdef const int32_t* codes  # by sequence
    cdef const Reach* reaches
    cdef int64_t reach_count
    cdef const Places* blocks  # those that the bubbles of each block of sequences reach
    cdef int find(self, int64_t sequence, Reach* found) except -1 nogil
    cdef const Reach* reach_at(self, int64_t number) noexcept nogil
    cdef int number_roots(self, int32_t* parents, Buffer* reaches) except -1 nogil
    cdef int attach(
        self, const int32_t* codes, uint64_t off, uint64_t on, Buffer* reaches
    ) except -1 nogil
    cdef int sum_up_blocks(self, Buffer* blocks) except -1 nogil
