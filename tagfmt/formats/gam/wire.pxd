# Protobuf's wire format: a message is a series of numbered fields, in any order.

from libc.stdint cimport uint64_t

from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport Span, nothing, skip, take, take_u64, take_varint

# A key is a field's number times eight, plus one of these.
cdef enum:
    VARINT = 0
    EIGHT_BYTES = 1
    SIZED = 2
    FOUR_BYTES = 5

ctypedef struct WireField:
    uint64_t key
    uint64_t number  # or the bits of a double
    Span data


cdef inline bint take_wire_field(Span* message, WireField* field) noexcept nogil:
    """Tell whether it was whole."""
    if not take_key_and_number(message, field):
        field.data = nothing()
        return False
    field.data = Span(message.data, field.number if field.key & 7 == SIZED else 0)
    if <uint64_t>field.data.size > <uint64_t>message.size:
        return False
    message[0] = Span(message.data + field.data.size, message.size - field.data.size)
    return True


cdef inline bint take_key_and_number(Span* message, WireField* field) noexcept nogil:
    field.number = 0
    if not take_varint(message, &field.key) or field.key < 8:
        return False
    if field.key & 7 in (VARINT, SIZED):
        return take_varint(message, &field.number)
    if field.key & 7 == EIGHT_BYTES and message.size >= 8:
        field.number = take_u64(message)
        return True
    return field.key & 7 == FOUR_BYTES and take(message, 4).size == 4


cdef inline uint64_t take_expected_number(Span* message, char key) noexcept nogil:
    """The next field, if it is whole and has this key of one byte. Else 0, as protobuf implies."""
    cdef Span rest = message[0]
    cdef uint64_t number
    if not (skip(&rest, key) and take_varint(&rest, &number)):
        return 0
    message[0] = rest
    return number


cdef inline Span take_expected_sized(Span* message, char key) noexcept nogil:
    """The same for a field of up to 127 bytes."""
    cdef Span rest = message[0]
    if rest.size < 2 or rest.data[0] != key or rest.data[1] > min(rest.size - 2, 0x7f):
        return Span(rest.data, 0)
    message[0] = Span(rest.data + 2 + rest.data[1], rest.size - 2 - rest.data[1])
    return Span(rest.data + 2, rest.data[1])


cdef inline int next_wire_field(Span* message, WireField* field) except -1 nogil:
    """Tell whether there was another."""
    if message.size == 0:
        return False
    if not take_wire_field(message, field):
        fail("the record is not whole protobuf; the file is corrupt, so fetch or make it again")
    return True


cdef inline Span find_sized(Span message, uint64_t key) noexcept nogil:
    """The first with a key; empty if there is none before a fault."""
    cdef WireField field
    while take_wire_field(&message, &field):
        if field.key == key:
            return field.data
    return nothing()
