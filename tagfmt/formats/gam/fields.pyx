"""The optional fields of an Alignment: those that vg would give its line of GAF."""

from libc.stdint cimport int64_t

from tagfmt.formats.gaf_gam.fields cimport add_as_sam
from tagfmt.io.memory.buffer cimport Buffer, new_buffer, put, put_byte, put_number, written
from tagfmt.io.memory.span cimport at, part, to_natural
from tagfmt.model.fields cimport adopt_fields, start_field


cdef int optional_fields(const Message* message, Span* fields, Context* context) except -1 nogil:
    cdef Buffer own = new_buffer(context.arena), tags = new_buffer(context.arena)
    if to_natural(message.support) >= 0:
        start_field(&own, "AD:i:")
        put(&own, message.support)
    if message.score > 0:
        start_field(&own, "AS:i:")
        put_number(&own, message.score)
    if message.path.size and 0 < message.identity <= 1:
        start_field(&own, "dv:f:")
        put_share(&own, <int64_t>((1 - message.identity) * 10000 + 0.5))
    fields[0] = written(&own)
    if message.tags.size:
        put_tags(&tags, message.tags)
        fields[0] = written(&tags)
        adopt_fields(fields, written(&own), 0, context)
    return 0


cdef int put_share(Buffer* out, int64_t ten_thousandths) except -1 nogil:
    cdef int64_t place = 1000, rest = ten_thousandths % 10000
    put_number(out, ten_thousandths // 10000)
    if rest:
        put_byte(out, c".")
    while rest:
        put_byte(out, c"0" + rest // place)
        rest, place = rest % place, place // 10
    return 0


cdef int put_tags(Buffer* out, Span text) except -1 nogil:
    """They are parted by any white space, though a value may have spaces too."""
    cdef Py_ssize_t index, start = 0
    for index in range(text.size + 1):
        if at(text, index) < c" " or (
            at(text, index) == c" " and at(text, index + 3) == at(text, index + 5) == c":"
        ):
            if index > start:
                add_as_sam(out, part(text, start, index))
            start = index + 1
    return 0
