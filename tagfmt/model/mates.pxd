from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment


cdef int link_mates(Fragment* fragment, Context* context) except -1 nogil
