from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena, Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.cigar cimport Cigar

# How a record differs from its reference.
ctypedef struct Differences:
    int64_t count  # NM
    Buffer md


cdef int resolve_with_md(Cigar* cigar, Span md, Arena* arena) except -1 nogil
cdef int find_differences(
    const Cigar* cigar, Span read, Span reference, Differences* found
) except -1 nogil
