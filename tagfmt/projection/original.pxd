from libc.stdint cimport uint64_t

from tagfmt.formats.linear cimport Linear
from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.buffer cimport Buffer
from tagfmt.io.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context


cdef uint64_t seal_of(const Linear* record, ContigIndex contigs, uint64_t layout) noexcept nogil
cdef int put_original(Buffer* fields, uint64_t seal, const Alignment* alignment) except -1 nogil
cdef int restore_original(
    Span value, uint64_t seal, Alignment* alignment, Context* context
) except -1 nogil
