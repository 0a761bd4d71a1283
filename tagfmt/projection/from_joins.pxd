from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.span cimport Span


cdef class FromJoins:
    cdef ContigIndex contigs
    cdef object read_joins, lock
    cdef void* is_built
    cdef int need(self) except -1 nogil
    cdef int build(self) except -1 nogil
    cdef int gather(self, Span joins) except -1
