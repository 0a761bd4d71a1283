# Sets of optional fields' two-character tags.

from libc.stdint cimport uint64_t

from tagfmt.io.memory.span cimport Span, at

cdef enum:
    TAG_WORDS = 128 * 128 // 64

ctypedef struct TagSet:
    uint64_t bits[TAG_WORDS]


cdef inline int tag_of(Span field) noexcept nogil:
    return (at(field, 0) & 127) << 7 | (at(field, 1) & 127)


cdef inline bint has_tag(const TagSet* tags, Span field) noexcept nogil:
    return tags.bits[tag_of(field) >> 6] >> (tag_of(field) & 63) & 1


cdef inline void add_tag(TagSet* tags, Span field) noexcept nogil:
    tags.bits[tag_of(field) >> 6] |= 1ULL << (tag_of(field) & 63)
