from libc.stdint cimport int64_t, uint64_t

from tagfmt.io.memory.buffer cimport Bytes


cdef class SparseVector:
    cdef bytes high_bytes, low_bytes
    cdef const uint64_t* high
    cdef const uint64_t* low
    cdef Bytes samples  # the place among the high bits of every SAMPLE_SPACING-th one
    cdef int width
    cdef readonly int64_t count
    cdef int64_t high_bit(self, int64_t index) noexcept nogil
    cdef int64_t next_high_bit(self, int64_t bit) noexcept nogil
    cdef uint64_t value(self, int64_t index, int64_t bit) noexcept nogil


cdef int refuse_gbz(const char* what) except -1 nogil
