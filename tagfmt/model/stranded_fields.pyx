"""The optional fields that change with the strand."""

from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer, new_buffer, put, put_byte, put_number_then, written
from tagfmt.io.memory.span cimport after, at, equal, find_last, part, skip, take_until, to_integer
from tagfmt.model.bases cimport put_reverse_complement, put_reversed
from tagfmt.model.fields cimport (
    add_field, find_value, follows_seq, has_per_base_tag, is_one_of, is_tag, take_field, value_of,
)


cdef int turn_fields(Span* fields, Py_ssize_t bases, Context* context) except -1 nogil:
    """The fields as they are for the reverse complement of SEQ."""
    cdef Buffer turned = new_buffer(context.arena)
    cdef Span field, rest = fields[0]
    while rest.size and not may_turn(rest):
        take_field(&rest)
    if rest.size == 0:
        return 0
    rest = fields[0]
    while rest.size:
        field = take_field(&rest)
        add_field(&turned, part(field, 0, 5))
        if is_one_of(field, "tp t0") and stays_as_sequenced(fields[0], context.synthesis_groups):
            put(&turned, value_of(field))
        else:
            put_turned_value(&turned, field, bases)
    fields[0] = written(&turned)
    return 0


cdef inline bint may_turn(Span field) noexcept nogil:
    return has_per_base_tag(field) or is_one_of(field, "CT PT")


cdef int flip_contig_fields(Span* fields, Py_ssize_t bases, Context* context) except -1 nogil:
    """Between a contig that runs backwards and the graph, those that go by the reference's strand.

    They do not turn with SEQ: TAG has them as they are for the forward strand of its sequences.
    """
    cdef Buffer flipped = new_buffer(context.arena)
    cdef Span field
    while fields.size:
        field = take_field(fields)
        add_field(&flipped, part(field, 0, 5))
        if at(field, 3) == c"A" and is_one_of(field, "XS TS"):
            put_other_strand(&flipped, value_of(field))
        elif at(field, 3) == c"Z" and is_one_of(field, "BI BD") and value_of(field).size == bases:
            put_reversed(&flipped, value_of(field))
        else:
            put(&flipped, value_of(field))
    fields[0] = written(&flipped)
    return 0


cdef bint stays_as_sequenced(Span fields, Span synthesis_groups) noexcept nogil:
    """A read that names no group counts as one of the group listed with an empty name."""
    cdef Span group = find_value(fields, "RG")
    while synthesis_groups.size:
        if equal(take_field(&synthesis_groups), group):
            return True
    return False


cdef int put_turned_value(Buffer* out, Span field, Py_ssize_t bases) except -1 nogil:
    cdef Span value = value_of(field)
    if follows_seq(field, bases):
        if is_tag(field, "tp"):
            return put_reversed_array(out, value)
        if is_tag(field, "E2"):
            return put_reverse_complement(out, value)
        return put_reversed(out, value)
    if at(field, 3) == c"Z" and is_tag(field, "CT"):
        return put_other_strand(out, value)
    if at(field, 3) == c"Z" and is_tag(field, "PT"):
        return put_mirrored_annotations(out, value, bases)
    return put(out, value)


cdef int put_reversed_array(Buffer* out, Span array) except -1 nogil:
    cdef Py_ssize_t comma = find_last(array, c",")
    put(out, part(array, 0, 1))
    while comma >= 0:
        put(out, after(array, comma))
        array = part(array, 0, comma)
        comma = find_last(array, c",")
    return 0


cdef int put_other_strand(Buffer* out, Span annotation) except -1 nogil:
    if skip(&annotation, c"+"):
        put_byte(out, c"-")
    elif skip(&annotation, c"-"):
        put_byte(out, c"+")
    return put(out, annotation)


cdef int put_mirrored_annotations(Buffer* out, Span value, Py_ssize_t bases) except -1 nogil:
    """PT is a list of start;end;strand;... parted by "|"."""
    cdef Span annotation, rest
    cdef int64_t start, end
    cdef bint more = True
    while more:
        annotation = rest = take_until(&value, c"|")
        if take_position(&rest, &start) and take_position(&rest, &end):
            put_number_then(out, bases + 1 - end, c";")
            put_number_then(out, bases + 1 - start, c";")
            put_other_strand(out, rest)
        else:
            put(out, annotation)
        more = value.data != annotation.data + annotation.size
        if more:
            put_byte(out, c"|")
    return 0


cdef bint take_position(Span* text, int64_t* position) noexcept nogil:
    cdef Span digits = take_until(text, c";")
    return digits.size < 12 and to_integer(digits, position) and text.size > 0
