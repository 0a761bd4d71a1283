from libc.stdint cimport int64_t
from libc.string cimport memcpy

from tagfmt.io.memory.buffer cimport Arena, Buffer, room_for
from tagfmt.io.memory.simd cimport copy_bytes
from tagfmt.io.memory.span cimport Span


cdef int is_valid_field(Span field, Arena* arena) except -1 nogil
cdef int put_binary_fields(Buffer* out, Span fields) except -1 nogil
cdef int check_fields(Span fields, Arena* arena) except -1 nogil
cdef int take_binary_field(Span* fields, Span* field) except -1 nogil
cdef int put_text_field(Buffer* out, Span field, bint exact) except -1 nogil
cdef int put_float(Buffer* out, float value, bint exact) except -1 nogil


cdef inline int put_binary_integer(Buffer* out, const char* tag, int64_t value) except -1 nogil:
    """In the narrowest type that holds it, as samtools does."""
    cdef int64_t span = value if value >= 0 else -2 * value - 1
    cdef int step = (span > 0xff) + (span > 0xffff)
    cdef char* field = room_for(out, 7)
    out.size += 3 + (1 << step)
    memcpy(field, tag, 2)
    field[2] = (<const char*>"CSIcsi")[step + 3 * (value < 0)]
    memcpy(field + 3, &value, 4)
    return 0


cdef inline int put_binary_text(
    Buffer* out, const char* tag, char kind, Span value
) except -1 nogil:
    cdef char* field = room_for(out, 4 + value.size)
    out.size += 3 + value.size + (kind != c"A")
    memcpy(field, tag, 2)
    field[2], field[3 + value.size] = kind, 0
    copy_bytes(field + 3, value.data, value.size)
    return 0
