from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport Span
from tagfmt.model.context cimport Context


cdef class ReadGroups:
    cdef Names declared
    cdef bint are_replaced, refuses_others
    cdef int settle(self, Span carried, Buffer* fields, Context* context) except -1 nogil
