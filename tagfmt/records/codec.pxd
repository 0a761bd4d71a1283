from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment


cdef class Decoder:
    cdef public bint is_unpaired  # each read that it assembles is to be a fragment of its own
    cdef int decode(self, Span record, Alignment* alignment, Context* context) except -1 nogil
    cdef int assemble(self, Fragment* fragment, Context* context) except -1 nogil


cdef class Encoder:
    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil
    cdef int comment(self, Span line, Buffer* out, Context* context) except -1 nogil
