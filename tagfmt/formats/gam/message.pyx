"""The top level of an Alignment. Nothing here recurses, so no nesting can be too deep."""

from libc.string cimport memcpy, memset

from tagfmt.formats.gam.wire cimport (
    WireField, find_sized, next_wire_field, take_expected_sized, take_wire_field,
)
from tagfmt.io.memory.span cimport equal, literal, nothing
from tagfmt.model.alignment cimport NO_MAPQ

# Struct and Value, of protobuf's own types.
cdef enum:
    ENTRY_KEY = 1 << 3 | 2
    ENTRY_NAME_KEY = 1 << 3 | 2
    ENTRY_VALUE_KEY = 2 << 3 | 2
    STRING_KEY = 3 << 3 | 2
    BOOL_KEY = 4 << 3


cdef int parse_message(Span data, Message* message) except -1 nogil:
    cdef WireField field
    memset(message, 0, sizeof(Message))
    message.sequence = message.path = message.name = message.quality = nothing()
    message.sample = message.read_group = message.tags = message.support = nothing()
    while next_wire_field(&data, &field):
        if field.key == SEQUENCE_KEY:
            message.sequence = field.data
        elif field.key == PATH_KEY:
            message.path = field.data
        elif field.key == NAME_KEY:
            message.name = field.data
        elif field.key == QUALITY_KEY:
            message.quality = field.data
        elif field.key == MAPQ_KEY:
            message.mapq = NO_MAPQ if <int32_t>field.number == -1 else <int32_t>field.number
        elif field.key == SCORE_KEY:
            message.score = <int32_t>field.number
        elif field.key == QUERY_POSITION_KEY:
            message.query_position = <int32_t>field.number
        elif field.key == SAMPLE_KEY:
            message.sample = field.data
        elif field.key == READ_GROUP_KEY:
            message.read_group = field.data
        elif field.key == PREVIOUS_KEY:
            message.has_previous, message.previous = True, field.data
        elif field.key == NEXT_KEY:
            message.has_next, message.next = True, field.data
        elif field.key == SECONDARY_KEY:
            message.is_secondary |= field.number != 0
        elif field.key == IDENTITY_KEY:
            memcpy(&message.identity, &field.number, 8)
        elif field.key == SUPPLEMENTARY_KEY:
            message.supplementary_count += 1
        elif field.key == ANNOTATION_KEY:
            parse_annotations(field.data, message)
    return 0


cdef int parse_annotations(Span entries, Message* message) except -1 nogil:
    cdef WireField entry
    while next_wire_field(&entries, &entry):
        if entry.key == ENTRY_KEY:
            parse_entry(entry.data, message)
    return 0


cdef inline int parse_entry(Span entry, Message* message) except -1 nogil:
    """giraffe gives every read several, and the loop is only for those in an unusual form."""
    cdef Span name = take_expected_sized(&entry, ENTRY_NAME_KEY)
    cdef Span value = take_expected_sized(&entry, ENTRY_VALUE_KEY)
    cdef WireField field
    while next_wire_field(&entry, &field):
        if field.key == ENTRY_NAME_KEY:
            name = field.data
        elif field.key == ENTRY_VALUE_KEY:
            value = field.data
    return read_annotation(name, value, message)


cdef inline int read_annotation(Span name, Span value, Message* message) except -1 nogil:
    if equal(name, literal("proper_pair")):
        message.has_verdict, message.is_proper = True, is_true(value)
    elif equal(name, literal("secondary")):
        message.is_secondary |= is_true(value)
    elif equal(name, literal("supplementary")):
        message.is_supplementary = is_true(value)
    elif equal(name, literal("tags")):
        message.tags = find_sized(value, STRING_KEY)
    elif equal(name, literal("support")):
        message.support = find_sized(value, STRING_KEY)
    return 0


cdef inline bint is_true(Span value) noexcept nogil:
    cdef WireField field
    return take_wire_field(&value, &field) and field.key == BOOL_KEY and field.number != 0
