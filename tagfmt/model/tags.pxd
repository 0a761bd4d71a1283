# Sets of optional fields' two-character tags.

from libc.stdint cimport uint64_t

from tagfmt.io.span cimport Span, at

ctypedef struct TagSet:
    uint64_t bits[256]


cdef inline int tag_of(Span field) noexcept nogil:
    return (at(field, 0) & 127) << 7 | (at(field, 1) & 127)


cdef inline bint has_tag(const TagSet* tags, Span field) noexcept nogil:
    return tags.bits[tag_of(field) >> 6] >> (tag_of(field) & 63) & 1


cdef inline void add_tag(TagSet* tags, Span field) noexcept nogil:
    tags.bits[tag_of(field) >> 6] |= 1ULL << (tag_of(field) & 63)
