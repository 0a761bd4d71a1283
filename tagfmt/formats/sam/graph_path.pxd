from libc.stdint cimport int64_t, uint64_t

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Arena, Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.linear cimport Linear
from tagfmt.model.sequences cimport SequenceTable


cdef uint64_t seal_of(const Linear* record, ContigIndex contigs, uint64_t layout) noexcept nogil
cdef int put_seal(Buffer* fields, uint64_t seal) except -1 nogil
cdef int put_original(
    Buffer* out, const Alignment* alignment, const SequenceTable* graph
) except -1 nogil
cdef int64_t take_seal(Span* value) except -2 nogil
cdef int64_t parse_original(Span line, Alignment* alignment, Context* context) except -2 nogil
cdef int take_original(
    Span* lines, const Linear* record, Alignment* alignment, Context* context
) except -1 nogil
cdef int peek_original(Span field, Alignment* line, Arena* arena) except -1 nogil
