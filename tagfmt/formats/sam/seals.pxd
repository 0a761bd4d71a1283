from libc.stdint cimport uint64_t

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.span cimport Span
from tagfmt.model.context cimport Context
from tagfmt.model.linear cimport Linear


cdef class Seals:
    cdef ContigIndex contigs
    cdef uint64_t layout
    cdef bint may_be_foreign
    cdef int trusts(self, Span* value, const Linear* record, Context* context) except -1 nogil
    cdef int holds(self, Span* value, const Linear* record) except -1 nogil
