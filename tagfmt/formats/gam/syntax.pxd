from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.records.syntax cimport Syntax


cdef class GamSyntax(Syntax):
    pass


cdef int put_frame(Buffer* out, Py_ssize_t message_size) except -1 nogil
cdef Span message_of(Span record) noexcept nogil
cdef Span gam_fragment_name(Span name, Span previous) noexcept nogil
