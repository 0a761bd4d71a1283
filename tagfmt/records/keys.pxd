from libc.stdint cimport int64_t, uint64_t

from tagfmt.io.memory.buffer cimport Buffer, Bytes, extend
from tagfmt.io.memory.span cimport Span
from tagfmt.records.kernel cimport Kernel
from tagfmt.records.syntax cimport Core

cdef enum Order:
    POSITION, READ, FRAGMENT


cdef class OrderedKernel(Kernel):
    cdef Order order
    cdef Bytes first_key, last_key
    cdef int64_t first_number
    cdef Py_ssize_t put_key(self, Buffer* out, const Core* core, int64_t tie) except -1 nogil
    cdef int check_order(self, Span key) except -1 nogil


cdef inline int put_ordinal(Buffer* out, uint64_t number) except -1 nogil:
    """A number in as few bytes as keep numerical order: its length, then its digits in base 256."""
    cdef int index, size = 1
    while size < 8 and number >> 8 * size:
        size += 1
    cdef char* digits = extend(out, 1 + size)
    digits[0] = size
    for index in range(size):
        digits[size - index] = number >> 8 * index & 0xff
    return 0
