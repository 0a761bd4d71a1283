from libc.stdint cimport int64_t

from tagfmt.records.syntax cimport Cursor


cdef class Chunk:
    cdef readonly object data, numbers
    cdef readonly int64_t first
    cdef Cursor cursor(self) except *
