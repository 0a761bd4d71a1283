"""Under --keep-tags: telling which of a split read's SA fields we would write otherwise.

Its records come as gr has them: the primary, and then the others along the read.
"""

from libc.stdint cimport int64_t

from tagfmt.formats.sam.remembered cimport remembered
from tagfmt.formats.sam.sa_field cimport Listed, Listing, is_as_we_write, start_listing
from tagfmt.io.memory.buffer cimport Buffer, new_buffer, put, written
from tagfmt.io.memory.span cimport Span, nothing, to_natural
from tagfmt.model.alignment cimport REVERSE
from tagfmt.model.cigar cimport Cigar
from tagfmt.model.fields cimport add_field, find_field, find_value, is_recomputed
from tagfmt.model.linear cimport Linear
from tagfmt.projection.kept_records cimport Original


cdef int line_gives_sa(
    const Alignment* line, Originals originals, Names contigs, Arena* arena
) except -1 nogil:
    """Whether all would come back without gr. Further pieces are then listed along its SEQ."""
    cdef bint is_turned = line.flags & REVERSE
    cdef Py_ssize_t index
    cdef Listing listing
    cdef Span field
    list_originals(originals, is_turned, contigs, &listing, arena)
    for index in range(originals.count):
        field = sa_of(nth_listed(originals, index, is_turned))
        if field.size and not is_as_we_write(field, listing, index, False, arena):
            return False
    return True


cdef int keep_other_sa(Originals originals, Names contigs, Arena* arena) except -1 nogil:
    """Keep each one that gr would not imply."""
    cdef Original* original
    cdef Py_ssize_t index
    cdef Listing listing
    cdef Buffer kept
    cdef Span field
    list_originals(originals, False, contigs, &listing, arena)
    for index in range(originals.count):
        original = &originals.items[index]
        field = nothing() if find_field(original.linear_fields, "SA").size else sa_of(original)
        if field.size and not is_as_we_write(field, listing, index, True, arena):
            kept = new_buffer(arena)
            put(&kept, original.linear_fields)
            add_field(&kept, field)
            original.linear_fields = written(&kept)
    return 0


cdef inline const Original* nth_listed(
    Originals originals, Py_ssize_t index, bint is_turned
) noexcept nogil:
    return &originals.items[originals.count - index if index and is_turned else index]


cdef Span sa_of(const Original* original) noexcept nogil:
    cdef Span field = find_field(remembered(&original.alignment).record.fields, "SA")
    return field if is_recomputed(field) else nothing()


cdef int list_originals(
    Originals originals, bint is_turned, Names contigs, Listing* listing, Arena* arena
) except -1 nogil:
    cdef Py_ssize_t index
    start_listing(listing, originals.count, arena)
    for index in range(listing.count):
        listing.items[index] = as_listed(
            &remembered(&nth_listed(originals, index, is_turned).alignment).record, contigs
        )
    return 0


cdef Listed as_listed(const Linear* record, Names contigs) noexcept nogil:
    cdef Cigar body = record.cigar
    cdef int64_t before = 0, beyond = 0
    while body.count and body.ops[0].code in b"SH":
        before += body.ops[0].length
        body.ops, body.count = body.ops + 1, body.count - 1
    while body.count and body.ops[body.count - 1].code in b"SH":
        beyond += body.ops[body.count - 1].length
        body.count -= 1
    return Listed(
        contigs.name(record.contig) if record.contig >= 0 else nothing(), record.position,
        record.flags & REVERSE != 0, before, beyond, body, record.mapq,
        to_natural(find_value(record.fields, "NM")),
    )
