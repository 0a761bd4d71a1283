from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer, Bytes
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
