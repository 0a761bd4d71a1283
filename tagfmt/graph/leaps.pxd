from libc.stdint cimport int64_t, uint64_t

from tagfmt.graph.from_joins cimport FromJoins
from tagfmt.io.memory.buffer cimport Buffer

cdef extern from *:
    uint64_t NO_SIDE "UINT64_MAX"

ctypedef struct Leap:
    uint64_t side, other


cdef class Leaps(FromJoins):
    cdef const Leap* items  # each both ways, in order of side, and then one from NO_SIDE
    cdef int64_t count
    cdef readonly bint has_inner_joins  # which are not at the ends of sequences
    cdef const Leap* first_from(self, uint64_t side) except NULL nogil
    cdef int take_join(self, uint64_t a, uint64_t b, Buffer* leaps) except -1 nogil
