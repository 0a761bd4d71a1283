from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.cigar cimport Cigar
from tagfmt.model.context cimport Context
from tagfmt.model.tags cimport TagSet


cdef class FieldChoice:
    cdef TagSet kept
    cdef bint keeps_introns, keeps_all
    cdef int leave_unread(self, TagSet* unwanted, needed) except -1
    cdef int keep(self, Span* fields, Context* context) except -1 nogil
    cdef int keep_introns(
        self, const Cigar* cigar, Alignment* alignment, Context* context
    ) except -1 nogil
