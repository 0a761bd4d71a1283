from libc.string cimport memcmp

from tagfmt.io.memory.buffer cimport Arena, Buffer, put, put_byte, put_text
from tagfmt.io.memory.simd cimport find_three, starts_with_pair
from tagfmt.io.memory.span cimport Span, after, at, take_through_index, take_until
from tagfmt.model.context cimport Context


cdef bint follows_seq(Span field, Py_ssize_t bases) noexcept nogil
cdef bint has_per_base_field(Span fields, Py_ssize_t bases) noexcept nogil
cdef int drop_per_base_fields(Span* fields, Py_ssize_t bases, Context* context) except -1 nogil
cdef int adopt_fields(Span* fields, Span others, Py_ssize_t bases, Context* context) except -1 nogil
cdef int adopt_per_base_fields(
    Span* fields, Span others, Py_ssize_t bases, Context* context
) except -1 nogil
cdef int set_read_group(Span* fields, Span group, Arena* arena) except -1 nogil
cdef Span find_own_field(Span fields, const char* tag) noexcept nogil
cdef int start_own_field(Buffer* fields, const char* prefix) except -1 nogil
cdef int remove_field(Span* fields, Span field, Arena* arena) except -1 nogil


cdef inline Span take_field(Span* fields) noexcept nogil:
    return take_until(fields, c"\t")


cdef inline bint is_tag(Span field, const char* tag) noexcept nogil:
    return field.size >= 2 and memcmp(field.data, tag, 2) == 0


cdef inline bint is_one_of(Span field, const char* tags) noexcept nogil:
    """`tags` is written like "NM MD SA"."""
    return starts_with_pair(field.data, field.size, tags)


cdef inline bint has_linear_tag(Span field) noexcept nogil:
    return is_one_of(field, "NM MD SA MC MQ")


cdef inline bint has_per_base_tag(Span field) noexcept nogil:
    return is_one_of(field, "OQ BQ U2 E2 XM t0 tp")


cdef inline bint is_recomputed(Span field) noexcept nogil:
    """Whether it describes a linear record, and so is made afresh for one and never carried."""
    return has_linear_tag(field) and at(field, 3) == (c"i" if is_one_of(field, "NM MQ") else c"Z")


cdef inline Span value_of(Span field) noexcept nogil:
    return after(field, 5)


cdef inline Span find_field(Span fields, const char* tag) noexcept nogil:
    """The whole field with a tag; empty if there is none."""
    if not is_tag(fields, tag):
        take_through_index(&fields, find_three(fields.data, fields.size, c"\t", tag[0], tag[1]))
    return take_field(&fields) if fields.size else fields


cdef inline Span find_value(Span fields, const char* tag) noexcept nogil:
    return value_of(find_field(fields, tag))


cdef inline int start_field(Buffer* fields, const char* prefix) except -1 nogil:
    if fields.size:
        put_byte(fields, c"\t")
    return put_text(fields, prefix)


cdef inline int add_field(Buffer* fields, Span field) except -1 nogil:
    start_field(fields, "")
    return put(fields, field)
