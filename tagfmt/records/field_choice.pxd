from tagfmt.io.span cimport Span
from tagfmt.model.context cimport Context
from tagfmt.model.tags cimport TagSet


cdef class FieldChoice:
    cdef TagSet kept, consumed
    cdef bint keeps_introns
    cdef int consume(self, tags) except -1
    cdef int leave_unread(self, TagSet* unwanted, needed) except -1
    cdef int keep(self, Span* fields, Context* context) except -1 nogil
