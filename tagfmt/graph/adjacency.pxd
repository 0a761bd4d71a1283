from libc.stdint cimport int64_t, uint32_t

from tagfmt.model.sequences cimport Sequences

cdef enum:
    MOST_EXPLORED = 64

# Whole sequences, each as twice its index, plus one on the reverse strand.
ctypedef struct Route:
    uint32_t handles[MOST_EXPLORED]
    int count


cdef class Adjacency:
    cdef Sequences sequences
    cdef object arrays
    cdef const uint32_t* starts  # by handle
    cdef const uint32_t* followers
    cdef int64_t follower_count
    cdef int check(self, uint32_t here) except -1 nogil
    cdef int find_route(
        self, uint32_t start, uint32_t goal, int64_t longest, Route* route
    ) except -1 nogil
