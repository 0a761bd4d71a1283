from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment

ctypedef struct HardClips:
    int64_t before, beyond


cdef bint is_integer(Span field) noexcept nogil
cdef int add_as_sam(Buffer* fields, Span field) except -1 nogil
cdef bint is_role_field(Span field) noexcept nogil
cdef void read_role_field(Span field, Alignment* line) noexcept nogil
cdef bint says_secondary(Span field) noexcept nogil
cdef bint is_clips_field(Span field) noexcept nogil
cdef int read_hard_clips(Span value, int64_t length, HardClips* clips) except -1 nogil
