from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer, Bytes, Scratch
from tagfmt.model.context cimport Context
from tagfmt.records.syntax cimport Cursor, Record, Syntax


cdef class Kernel:
    cdef object file_info
    cdef Syntax syntax
    cdef bint skip_invalid
    cdef bint is_flushing  # at work on a whole fragment, and not on `record`
    cdef Cursor cursor
    cdef Record record
    cdef Context context
    cdef Context trial  # for a look at a record that is to leave no count
    cdef Scratch scratch
    cdef public Bytes output
    cdef Bytes rejected
    cdef public Kernel unselected  # one that has taken what this one left, for -U
    cdef public tuple sides
    cdef public list labels  # for each record of the output and the sides, if any is to be edited
    cdef Buffer* out
    cdef Py_ssize_t committed  # how much of the output is whole records
    cdef readonly int64_t records

    cdef int consume(self) except -1 nogil
    cdef int handle(self) except -1 nogil
    cdef int recover(self) except -1
    cdef int reject(self, Record record) except -1 nogil
    cdef int keeps_aside(self) except -1 nogil
