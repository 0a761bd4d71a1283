from libc.stdint cimport int64_t

from tagfmt.io.memory.span cimport Span


cdef class LineReader:
    cdef int64_t line
    cdef int handle(self, Span line) except -1 nogil
