from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Read


cdef int assign_roles(Read read, Context* context) except -1 nogil
