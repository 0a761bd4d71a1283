from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment, Read


cdef void judge_in_pairs(Fragment* fragment) noexcept nogil
cdef int assign_roles(Read read, Context* context) except -1 nogil
cdef void settle_proper(Fragment* fragment, Context* context) noexcept nogil
