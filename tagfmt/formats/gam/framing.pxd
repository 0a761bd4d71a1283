# A record of GAM is a tagged group of one message. So any run of records is a GAM file.

from libc.stdint cimport int64_t, uint64_t

from tagfmt.io.memory.buffer cimport Buffer, put_byte, put_text
from tagfmt.io.memory.span cimport Span, after, at, take, take_varint

cdef enum:
    ONE_MESSAGE_BYTES = 5


cdef inline int put_frame(Buffer* out, Py_ssize_t message_size) except -1 nogil:
    put_text(out, b"\x02\x03GAM")
    return put_message_size(out, message_size)


cdef inline int put_given_frame(Buffer* out, Py_ssize_t line_size) except -1 nogil:
    """For a line of --reads in place of a message. No record from a file is framed so."""
    put_text(out, b"reads")
    return put_message_size(out, line_size)


cdef inline bint has_given_frame(Span record) noexcept nogil:
    return at(record, 0) == c"r"


cdef inline int put_message_size(Buffer* out, Py_ssize_t message_size) except -1 nogil:
    while message_size >= 0x80:
        put_byte(out, message_size & 0x7f | 0x80)
        message_size >>= 7
    return put_byte(out, message_size)


cdef inline Py_ssize_t frame_size(Py_ssize_t message_size) noexcept nogil:
    cdef Py_ssize_t size = ONE_MESSAGE_BYTES + 1
    while message_size >= 0x80:
        size, message_size = size + 1, message_size >> 7
    return size


cdef inline int64_t framed_size(Span data) noexcept nogil:
    """More than `data` has if that is too short to tell."""
    cdef Span rest = after(data, ONE_MESSAGE_BYTES)
    cdef uint64_t size
    return data.size - rest.size + size if take_varint(&rest, &size) else data.size + 1


cdef inline Span message_of(Span record) noexcept nogil:
    cdef uint64_t size
    take(&record, ONE_MESSAGE_BYTES)
    take_varint(&record, &size)
    return record
