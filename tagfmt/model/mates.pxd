from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment, Read


cdef int link_mates(Fragment* fragment, Context* context) except -1 nogil
cdef int64_t count_reads(const Fragment* fragment) noexcept nogil
cdef Alignment* first_of_next(Read read, const Fragment* fragment, bint is_last) noexcept nogil
cdef int take_alone(
    Read read, const Fragment* fragment, Fragment* alone, Arena* arena
) except -1 nogil
