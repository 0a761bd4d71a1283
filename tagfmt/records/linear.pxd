from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport Span
from tagfmt.model.context cimport Context
from tagfmt.model.linear cimport Linear
from tagfmt.model.tags cimport TagSet
from tagfmt.records.syntax cimport Core, Detail, Syntax

cdef enum:
    MAX_NAME = 254


cdef class LinearSyntax(Syntax):
    cdef Names contigs
    cdef TagSet unwanted  # fields that need not be read; they are noted as left out
    cdef bint exact_floats
    cdef int parse(self, Span data, Linear* record, Context* context) except -1 nogil
    cdef int parse_place(self, Span data, Linear* record, Context* context) except -1 nogil
    cdef int64_t sum_qualities(self, Span data, int least) noexcept nogil
    cdef int write(self, const Linear* record, Buffer* out) except -1 nogil
    cdef int fill_core(
        self, Span data, Linear* record, Detail detail, Core* core, Context* context
    ) except -1 nogil


cdef int check_seq_length(const Linear* record) except -1 nogil


cdef inline int64_t sum_from(Span qualities, int offset, int least) noexcept nogil:
    cdef int64_t total = 0
    cdef Py_ssize_t index
    for index in range(qualities.size):
        total += qualities.data[index] - offset if qualities.data[index] - offset >= least else 0
    return total
