"""A record of GAM is a tagged group of one message. So any run of records is a GAM file."""

from libc.stdint cimport int64_t, uint64_t

from tagfmt.formats.gam.message cimport NAME_KEY, PREVIOUS_KEY
from tagfmt.formats.gam.wire cimport WireField, find_sized, take_wire_field
from tagfmt.io.memory.buffer cimport put_byte, put_text
from tagfmt.io.memory.span cimport after, literal, nothing, take, take_varint
from tagfmt.records.read_names cimport first_word, without_suffix

cdef const char* ONE_MESSAGE = b"\x02\x03GAM"

cdef enum:
    ONE_MESSAGE_BYTES = 5


cdef class GamSyntax(Syntax):
    def __init__(self):
        self.is_binary = True

    cdef int64_t record_size(self, Span data) noexcept nogil:
        cdef Span rest = after(data, ONE_MESSAGE_BYTES)
        cdef uint64_t size
        return data.size - rest.size + size if take_varint(&rest, &size) else data.size + 1

    cdef Span name_of(self, Span record) noexcept nogil:
        cdef Span message = message_of(record), name = nothing(), previous = nothing()
        cdef WireField field
        while take_wire_field(&message, &field):
            if field.key == NAME_KEY:
                name = field.data
            elif field.key == PREVIOUS_KEY:
                previous = find_sized(field.data, NAME_KEY)
        return gam_fragment_name(name, previous)


cdef int put_frame(Buffer* out, Py_ssize_t message_size) except -1 nogil:
    put_text(out, ONE_MESSAGE)
    while message_size >= 0x80:
        put_byte(out, message_size & 0x7f | 0x80)
        message_size >>= 7
    return put_byte(out, message_size)


cdef Span message_of(Span record) noexcept nogil:
    cdef uint64_t size
    take(&record, ONE_MESSAGE_BYTES)
    take_varint(&record, &size)
    return record


cdef Span gam_fragment_name(Span name, Span previous) noexcept nogil:
    """vg lets mates have any two names. The fragment then goes by the first."""
    name = without_suffix(first_word(previous if previous.size else name))
    return name if name.size else literal("*")
