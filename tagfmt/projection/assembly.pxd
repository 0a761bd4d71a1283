from tagfmt.formats.codec cimport Decoder
from tagfmt.io.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Read
from tagfmt.model.tags cimport TagSet


cdef class PieceDecoder(Decoder):
    cdef TagSet kept, consumed
    cdef bint keeps_introns
    cdef int leave_unread(self, TagSet* unwanted, needed) except -1
    cdef int keep_fields(self, Span fields, Alignment* alignment, Context* context) except -1 nogil
    cdef int prepare_read(self, Read read, Context* context) except -1 nogil
    cdef int finish_alignment(self, Alignment* alignment, Context* context) except -1 nogil
