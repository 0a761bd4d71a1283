from libc.stdint cimport int64_t

from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Read


cdef int64_t read_length(const Alignment* alignment) noexcept nogil
cdef int check_same_read(
    const Alignment* alignment, const Alignment* primary, Context* context
) except -1 nogil
cdef int join(
    Alignment* primary, Alignment** others, Py_ssize_t count, Context* context
) except -1 nogil
cdef Read first_line_of(Read read) noexcept nogil
cdef int join_pieces(Read read, Context* context) except -1 nogil
cdef int64_t place_in_seq(const Alignment* alignment, const Alignment* lender) noexcept nogil
cdef int borrow_seq(Alignment* alignment, const Alignment* lender, Context* context) except -1 nogil
