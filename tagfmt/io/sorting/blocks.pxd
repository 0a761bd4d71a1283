from libc.stdint cimport int64_t, uint32_t

from tagfmt.io.memory.buffer cimport Bytes
from tagfmt.io.memory.span cimport Span
from tagfmt.io.sorting.ordering cimport Item, Ties

ctypedef struct Entry:
    uint32_t key_at, key_size, record_at, record_size
    int64_t number


cdef class Block:
    cdef readonly object data, keys, entries
    cdef Span data_span, key_span
    cdef const Entry* table
    cdef Py_ssize_t count
    cdef Item item(self, Py_ssize_t index) noexcept nogil


cdef Block sorted_block(object data, Bytes keys, Bytes entries, Ties ties)
