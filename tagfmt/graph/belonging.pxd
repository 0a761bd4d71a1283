from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context


cdef int belongs_to_graph(const Alignment* alignment, Context* context) except -1 nogil
