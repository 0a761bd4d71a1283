from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport Span, starts_with
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.cigar cimport Cigar
from tagfmt.projection.anchors cimport Anchors


cdef int remember_introns(const Cigar* cigar, Alignment* alignment, Arena* arena) except -1 nogil
cdef void mark_introns(const Alignment* alignment, Anchors* anchors) noexcept nogil


cdef inline bint lists_introns(Span field) noexcept nogil:
    return starts_with(field, "gn:B:I")
