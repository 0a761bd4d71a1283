"""Optional fields: those that follow SEQ base by base, and telling ours from users'.

In memory a record's fields are always SAM text, separated by tabs, whatever format they came in.
"""

from tagfmt.io.memory.buffer cimport new_buffer, written
from tagfmt.io.memory.fail cimport fail_on
from tagfmt.io.memory.simd cimport count_byte
from tagfmt.io.memory.span cimport nothing, part, skip, starts_with, take_natural


cdef bint follows_seq(Span field, Py_ssize_t bases) noexcept nogil:
    """Whether a field has one value per base of SEQ. Aligners use tp and XM for other ends too."""
    if is_tag(field, "tp"):
        return at(field, 3) == c"B" and count_byte(field.data, field.size, c",") == bases
    return has_per_base_tag(field) and at(field, 3) == c"Z" and value_of(field).size == bases


cdef inline bint needs_whole_read(Span field) noexcept nogil:
    """Modified bases, PacBio's kinetics, dorado's moves and GATK's qualities of indels."""
    if at(field, 3) == c"B":
        return is_one_of(field, "ML Ml ip pw fi fp ri rp mv")
    return is_one_of(field, "MM Mm MN PT") or (at(field, 3) == c"Z" and is_one_of(field, "BI BD"))


cdef bint has_per_base_field(Span fields, Py_ssize_t bases) noexcept nogil:
    """Whether hard-clipping SEQ would spoil a field."""
    cdef Span field
    while fields.size:
        field = take_field(&fields)
        if follows_seq(field, bases) or needs_whole_read(field):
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
    cdef Span field, own, introns = find_own_field(others, "gn")
    while others.size:
        field = take_field(&others)
        own = find_field(fields[0], field.data)
        if own.size and field.data == introns.data and own.data == find_own_field(
            fields[0], "gn"
        ).data:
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


cdef int set_read_group(Span* fields, Span group, Arena* arena) except -1 nogil:
    """An empty one says that the read has none, though the header's only group would be implied."""
    cdef Buffer changed = new_buffer(arena)
    cdef Span field
    while fields.size:
        field = take_field(fields)
        if not is_tag(field, "RG"):
            add_field(&changed, field)
    start_field(&changed, "RG:Z:")
    put(&changed, group)
    fields[0] = written(&changed)
    return 0


cdef Span find_own_field(Span fields, const char* tag) noexcept nogil:
    """gn, gp or gr. Where a read has a user's field of the same tag, ours is gN, gP or gR."""
    cdef Span field = find_field(fields, tag)
    cdef char capital[2]
    if field.size and not has_own_form(field):
        capital[0], capital[1] = tag[0], tag[1] & ~0x20
        field = find_field(fields, capital)
    return field if field.size and has_own_form(field) else nothing()


cdef bint has_own_form(Span field) noexcept nogil:
    """gn is an array. The others start with a version and a seal."""
    cdef Span value = value_of(field)
    if at(field, 1) | 0x20 == c"n":
        return starts_with(after(field, 2), ":B:I")
    return (
        at(field, 3) == c"Z" and take_natural(&value) >= 0 and skip(&value, c";")
        and take_natural(&value) >= 0 and at(value, 0) in b"|\0"
    )


cdef int start_own_field(Buffer* fields, const char* prefix) except -1 nogil:
    """Like `start_field`, after the read's other fields."""
    cdef Span others = written(fields)
    cdef char capital[2]
    capital[0], capital[1] = prefix[0], prefix[1] & ~0x20
    cdef bint is_taken = find_field(others, prefix).size > 0
    if is_taken and find_field(others, capital).size:
        fail_on(
            Span(prefix, 2), "the read has fields {text} in both cases, and we need one; remove it"
        )
    start_field(fields, prefix)
    if is_taken:
        fields.data[others.size + (others.size > 0) + 1] = capital[1]
    return 0


cdef int remove_field(Span* fields, Span field, Arena* arena) except -1 nogil:
    """One that was found in them; or none."""
    cdef Buffer others = new_buffer(arena)
    cdef Span other
    if field.size == 0:
        return 0
    while fields.size:
        other = take_field(fields)
        if other.data != field.data:
            add_field(&others, other)
    fields[0] = written(&others)
    return 0
