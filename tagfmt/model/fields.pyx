"""Optional fields, and keeping those that follow SEQ base by base in step with it.

In memory a record's fields are always SAM text, separated by tabs, whatever format they came in.
"""

from libc.stdint cimport int64_t

from tagfmt.io.buffer cimport new_buffer, put_number_then, written
from tagfmt.io.simd cimport count_byte
from tagfmt.io.span cimport equal, find_last, part, skip, to_integer
from tagfmt.model.bases cimport put_reverse_complement, put_reversed


cdef bint follows_seq(Span field, Py_ssize_t bases) noexcept nogil:
    """Whether a field has one value per base of SEQ. Aligners use tp and XM for other ends too."""
    if at(field, 3) == c"Z":
        return is_one_of(field, "OQ BQ U2 E2 XM t0") and value_of(field).size == bases
    return (
        at(field, 3) == c"B"
        and is_tag(field, "tp")
        and count_byte(field.data, field.size, c",") == bases
    )


cdef bint has_per_base_field(Span fields, Py_ssize_t bases) noexcept nogil:
    """Whether hard-clipping SEQ would spoil a field."""
    cdef Span field
    while fields.size:
        field = take_field(&fields)
        if follows_seq(field, bases) or is_one_of(field, "MM Mm MN PT"):
            return True
    return False


cdef int drop_per_base_fields(Span* fields, Py_ssize_t bases, Context* context) except -1 nogil:
    """For a SEQ that is about to grow. MM stays: it is MN's job to reveal that it does not fit."""
    cdef Buffer kept = new_buffer(context.arena)
    cdef Span field
    cdef bint dropped = False
    while fields.size:
        field = take_field(fields)
        if follows_seq(field, bases) or is_tag(field, "PT"):
            dropped = True
        else:
            add_field(&kept, field)
    fields[0] = written(&kept)
    return dropped


cdef int adopt_fields(
    Span* fields, Span others, Py_ssize_t bases, Context* context
) except -1 nogil:
    """Add another piece's introns, and the fields that only it has and that do not follow SEQ."""
    cdef Buffer joined = new_buffer(context.arena)
    cdef Span field, own
    while others.size:
        field = take_field(&others)
        own = find_field(fields[0], field.data)
        if own.size and is_tag(field, "gn"):
            put(&joined, part(fields[0], 0, own.data + own.size - fields.data))
            put(&joined, after(field, 6))
            put(&joined, after(fields[0], own.data + own.size - fields.data))
        elif own.size == 0 and not has_per_base_field(field, bases):
            put(&joined, fields[0])
            add_field(&joined, field)
        if joined.size:
            fields[0], joined = written(&joined), new_buffer(context.arena)
    return 0


cdef int adopt_per_base_fields(
    Span* fields, Span others, Py_ssize_t bases, Context* context
) except -1 nogil:
    """Add the fields that `adopt_fields` does not, from a record with the same SEQ."""
    cdef Buffer joined = new_buffer(context.arena)
    cdef Span field
    put(&joined, fields[0])
    while others.size:
        field = take_field(&others)
        if has_per_base_field(field, bases) and not find_field(fields[0], field.data).size:
            add_field(&joined, field)
    fields[0] = written(&joined)
    return 0


cdef int turn_fields(Span* fields, Py_ssize_t bases, Context* context) except -1 nogil:
    """The fields as they are for the reverse complement of SEQ."""
    cdef Buffer turned = new_buffer(context.arena)
    cdef Span field, rest = fields[0]
    while rest.size:
        field = take_field(&rest)
        add_field(&turned, part(field, 0, 5))
        if is_one_of(field, "tp t0") and stays_as_sequenced(fields[0], context.synthesis_groups):
            put(&turned, value_of(field))
        else:
            put_turned_value(&turned, field, bases)
    fields[0] = written(&turned)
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
