from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.span cimport Span

cdef enum:
    FEW_BASES = 19  # as in bwa's seeds. Fewer place no read, so tables leave such variants out.


cdef class FromJoins:
    cdef ContigIndex contigs
    cdef object read_joins, lock, tables
    cdef void* is_built
    cdef int need(self) except -1 nogil
    cdef int build(self) except -1 nogil
    cdef object gather(self, Span joins)
    cdef int adopt(self, object tables) except -1
