from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment


cdef void answer_links(Fragment* fragment) noexcept nogil
cdef int number_reads(Fragment* fragment, Context* context) except -1 nogil
