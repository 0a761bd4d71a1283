from libc.stdint cimport int64_t, uint64_t

from tagfmt.io.memory.buffer cimport Bytes
from tagfmt.model.path cimport Step
from tagfmt.model.sequences cimport Sequences


cdef class JoinSet:
    cdef Sequences sequences
    cdef Bytes slots
    cdef uint64_t* slot_for(self, uint64_t a, uint64_t b, uint64_t* mark) noexcept nogil
    cdef int64_t number_of(self, uint64_t a, uint64_t b) noexcept nogil
    cdef int64_t number_between(self, Step step, Step following) noexcept nogil
    cdef bint connects(self, Step step, Step following) noexcept nogil
