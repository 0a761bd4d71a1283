from libc.stdint cimport int16_t, int64_t

from tagfmt.io.memory.buffer cimport Buffer, Bytes

cdef enum:
    PAGE = 4096  # bases

ctypedef struct Carry:
    int64_t position, amount


cdef class Coverage:
    cdef object memory, carries
    cdef Bytes sorted_carries
    cdef int16_t* changes
    cdef char* is_touched
    cdef int add(self, int64_t start, int64_t end, Buffer* carries) except -1 nogil
    cdef int change(self, int64_t position, int amount, Buffer* carries) except -1 nogil
    cdef int64_t read(self, int64_t start, int64_t end, int64_t* depths) noexcept nogil
    cdef bint is_blank(self, int64_t position) noexcept nogil
