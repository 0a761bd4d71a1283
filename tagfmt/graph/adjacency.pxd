from libc.stdint cimport int64_t, uint32_t

from tagfmt.io.memory.buffer cimport Bytes
from tagfmt.model.sequences cimport Sequences

cdef enum:
    MOST_EXPLORED = 64

# Whole sequences, each as twice its index, plus one on the reverse strand.
ctypedef struct Route:
    uint32_t handles[MOST_EXPLORED]
    int count


cdef class Adjacency:
    cdef Sequences sequences
    cdef Bytes start_bytes, follower_bytes
    cdef bint find_route(
        self, uint32_t start, uint32_t goal, int64_t longest, Route* route
    ) noexcept nogil
