from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena, Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.cigar cimport Cigar

# What SA says of one record.
ctypedef struct Listed:
    Span contig
    int64_t position
    bint reverse
    int64_t clipped_before, clipped_after
    Cigar body
    int mapq
    int64_t differences

# A read's records in SA's order. Each one's field leaves out its own.
ctypedef struct Listing:
    Listed* items
    Py_ssize_t count


cdef int start_listing(Listing* listing, Py_ssize_t records, Arena* arena) except -1 nogil
cdef Py_ssize_t count_listed(Span field) noexcept nogil
cdef int put_sa(Buffer* fields, Listing listing, Py_ssize_t own, bint is_whole) except -1 nogil
cdef int is_as_we_write(
    Span field, Listing listing, Py_ssize_t own, bint is_whole, Arena* arena
) except -1 nogil
cdef int lists_all(Span field, Listing listing, Py_ssize_t own, Arena* arena) except -1 nogil
