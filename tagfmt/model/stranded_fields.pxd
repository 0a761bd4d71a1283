from tagfmt.io.memory.span cimport Span
from tagfmt.model.context cimport Context


cdef int turn_fields(Span* fields, Py_ssize_t bases, Context* context) except -1 nogil
cdef int flip_contig_fields(Span* fields, Py_ssize_t bases, Context* context) except -1 nogil
