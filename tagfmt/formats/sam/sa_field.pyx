"""The SA field, in which each record of a split read lists the others.

A CIGAR there is whole, as bwa writes it; or abridged, as minimap2 does, to one M and one gap that
span as much of the read and of the contig. We abridge those with many gaps, unless `is_whole`.
"""

from libc.stdlib cimport llabs

from tagfmt.io.memory.buffer cimport (
    allocate, new_buffer, put_byte, put_number, put_number_then, put_text, put_then, written,
)
from tagfmt.io.memory.simd cimport count_byte
from tagfmt.io.memory.span cimport equal, take_until
from tagfmt.model.cigar cimport Lengths, Op, is_aligned, measure
from tagfmt.model.fields cimport start_field, value_of

cdef enum:
    MOST_LISTED = 255  # pieces in one SA field; listing all on all would take quadratic space
    MOST_LISTED_GAPS = 10  # more than short reads have, whose exact CIGARs callers read from SA


cdef int start_listing(Listing* listing, Py_ssize_t records, Arena* arena) except -1 nogil:
    """Make room for as many of the first records as are listed."""
    listing.count = min(records, MOST_LISTED + 1)
    listing.items = <Listed*>allocate(arena, listing.count * sizeof(Listed))
    return 0


cdef Py_ssize_t count_listed(Span field) noexcept nogil:
    return count_byte(field.data, field.size, c";")


cdef int put_sa(Buffer* fields, Listing listing, Py_ssize_t own, bint is_whole) except -1 nogil:
    cdef Py_ssize_t index
    start_field(fields, "SA:Z:")
    for index in range(listing.count):
        if index != own:
            put_our_entry(fields, &listing.items[index], is_whole)
            put_byte(fields, c";")
    return 0


cdef int is_as_we_write(
    Span field, Listing listing, Py_ssize_t own, bint is_whole, Arena* arena
) except -1 nogil:
    """Whether `put_sa` would write this very field."""
    cdef Buffer ours = new_buffer(arena)
    cdef Span entries = value_of(field)
    cdef Py_ssize_t index
    for index in range(listing.count):
        if index != own:
            ours.size = 0
            put_our_entry(&ours, &listing.items[index], is_whole)
            if not equal(written(&ours), take_until(&entries, c";")):
                return False
    return entries.size == 0


cdef int lists_all(Span field, Listing listing, Py_ssize_t own, Arena* arena) except -1 nogil:
    """Whether a field is true of the other records, in any order and with either kind of CIGAR."""
    cdef Buffer scratch = new_buffer(arena)
    cdef Py_ssize_t index
    for index in range(listing.count):
        if index != own and not (
            has_entry(field, &listing.items[index], False, &scratch)
            or has_entry(field, &listing.items[index], True, &scratch)
        ):
            return False
    return True


cdef int has_entry(
    Span field, const Listed* listed, bint is_whole, Buffer* scratch
) except -1 nogil:
    cdef Span entries = value_of(field)
    scratch.size = 0
    put_entry(scratch, listed, is_whole)
    while entries.size:
        if equal(written(scratch), take_until(&entries, c";")):
            return True
    return False


cdef int put_our_entry(Buffer* out, const Listed* listed, bint is_whole) except -1 nogil:
    cdef Py_ssize_t gaps = 0
    cdef Op op
    for op in listed.body.ops[:listed.body.count]:
        gaps += not is_aligned(op.code)
    return put_entry(out, listed, is_whole or gaps <= MOST_LISTED_GAPS)


cdef int put_entry(Buffer* out, const Listed* listed, bint is_whole) except -1 nogil:
    put_then(out, listed.contig, c",")
    put_number_then(out, listed.position + 1, c",")
    put_text(out, "-," if listed.reverse else "+,")
    put_unless_empty(out, listed.clipped_before, c"S")
    if is_whole:
        put_whole_body(out, &listed.body)
    else:
        put_abridged_body(out, measure(&listed.body))
    put_unless_empty(out, listed.clipped_after, c"S")
    put_byte(out, c",")
    put_number_then(out, listed.mapq, c",")
    return put_number(out, listed.differences)


cdef int put_whole_body(Buffer* out, const Cigar* body) except -1 nogil:
    """With M for = and X."""
    cdef int64_t aligned = 0
    cdef Op op
    for op in body.ops[:body.count]:
        if is_aligned(op.code):
            aligned += op.length
        else:
            put_unless_empty(out, aligned, c"M")
            put_unless_empty(out, op.length, op.code)
            aligned = 0
    return put_unless_empty(out, aligned, c"M")


cdef int put_abridged_body(Buffer* out, Lengths body) except -1 nogil:
    cdef int64_t inserted = body.in_seq - body.on_path
    put_unless_empty(out, min(body.in_seq, body.on_path), c"M")
    return put_unless_empty(out, llabs(inserted), c"I" if inserted > 0 else c"D")


cdef inline int put_unless_empty(Buffer* out, int64_t length, char code) except -1 nogil:
    return put_number_then(out, length, code) if length else 0
