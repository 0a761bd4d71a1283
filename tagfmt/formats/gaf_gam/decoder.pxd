from tagfmt.formats.gaf_gam.bases cimport Needs
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment, Read
from tagfmt.records.codec cimport Decoder
from tagfmt.records.field_choice cimport FieldChoice


cdef class ClaimDecoder(Decoder):
    cdef FieldChoice fields
    cdef Needs needs
    cdef int tell_reads_apart(self, Fragment* fragment, Context* context) except -1 nogil
    cdef int join_lines(self, Read read, Context* context) except -1 nogil
    cdef int finish_line(self, Alignment* line, Context* context) except -1 nogil
