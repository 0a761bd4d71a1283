from libc.stdint cimport int64_t

from tagfmt.formats.records cimport Format, Reader, Record
from tagfmt.io.buffer cimport Buffer, Bytes, Scratch
from tagfmt.model.context cimport Context


cdef class Kernel:
    cdef object origin
    cdef Format format
    cdef bint skip_invalid
    cdef Reader reader
    cdef Record record
    cdef Context context
    cdef Scratch scratch
    cdef Bytes output, rejected
    cdef readonly tuple sides
    cdef Buffer* out
    cdef Py_ssize_t committed  # how much of the output is whole records
    cdef readonly int64_t records

    cdef int consume(self) except -1 nogil
    cdef int handle(self) except -1 nogil
    cdef int recover(self) except -1
    cdef int reject(self, Record record) except -1 nogil
    cdef int keeps_aside(self) except -1 nogil
