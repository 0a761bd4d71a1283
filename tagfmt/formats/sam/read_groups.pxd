from tagfmt.io.buffer cimport Buffer
from tagfmt.io.names cimport Names
from tagfmt.io.span cimport Span
from tagfmt.model.context cimport Context


cdef class ReadGroups:
    cdef Names declared
    cdef bint are_replaced, refuses_others
    cdef int settle(self, Span carried, Buffer* fields, Context* context) except -1 nogil
