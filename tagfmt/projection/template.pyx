"""A whole fragment on the contigs, and the mate fields that follow from where its reads lie."""

from tagfmt.graph.contig_index cimport Placement, Visits, holds, position_of, visits_to
from tagfmt.io.buffer cimport allocate
from tagfmt.model.alignment cimport (
    NEXT_REVERSE, NEXT_UNMAPPED, PAIRED, PROPER, SECONDARY, is_mapped, with_flag,
)
from tagfmt.model.path cimport Base
from tagfmt.model.pieces cimport place_in_seq
from tagfmt.model.sequences cimport index_of
from tagfmt.projection.project cimport project


cdef int lay_out(
    ContigIndex contigs, const Rules* rules, const Fragment* fragment, Template* template,
    Context* context,
) except -1 nogil:
    cdef Projected* read
    cdef Py_ssize_t index
    template.fragment = fragment
    template.reads = <Projected*>allocate(context.arena, fragment.count * sizeof(Projected))
    for index in range(fragment.count):
        read = &template.reads[index]
        read.alignment = &fragment.alignments[index]
        project(read.alignment, contigs, rules, &read.projection, context)
        read.locus, read.reverse, read.next_stowed = nowhere(), False, NULL
        if read.projection.count:
            read.locus = locus_of(read.projection.pieces)
            read.reverse = is_reverse(read.alignment, read.projection.pieces)
    measure_template(template)
    for index in range(fragment.count - 1, -1, -1):
        read = &template.reads[index]
        if read.alignment.flags & SECONDARY:
            place_secondary(template, read)
        elif not read.projection.count and read.alignment.flags & PAIRED:
            read.locus = seat(contigs, template, read)
    return 0


cdef Locus seat(
    ContigIndex contigs, const Template* template, const Projected* read
) noexcept nogil:
    """Where an unmapped read sits: with its mate."""
    cdef const Projected* mate = mate_of(template, read)
    if mate == NULL:
        return locate(contigs, read.alignment.next)
    return mate.locus if mate.projection.count else nowhere()


cdef Locus locate(ContigIndex contigs, Base base) noexcept nogil:
    cdef int64_t position
    cdef const Placement* placement
    cdef Py_ssize_t index
    cdef Visits visits = visits_to(contigs, index_of(contigs.table, base.sequence))
    for index in range(visits.count):
        placement = &contigs.placements[visits.numbers[index]]
        if holds(placement, base.offset):
            position = position_of(placement, base.offset, 1)
            return Locus(placement.contig, position, position + 1)
    return nowhere()


cdef void place_secondary(const Template* template, Projected* secondary) noexcept nogil:
    """SAM has no unmapped secondaries, nor any of an unmapped read, so those are stowed."""
    cdef Alignment* alignments = template.fragment.alignments
    cdef const Alignment* lender = secondary.alignment.primary
    cdef Projected* primary = &template.reads[lender - alignments] if lender else NULL
    if secondary.projection.count and (primary == NULL or primary.projection.count):
        return
    secondary.projection.count = 0
    if primary and place_in_seq(secondary.alignment, lender) >= 0:
        secondary.next_stowed = primary.next_stowed
        primary.next_stowed = secondary
    else:
        alignments[secondary - template.reads].rejected = True


cdef void fill_mate(
    ContigIndex contigs, const Template* template, const Projected* read, Py_ssize_t index,
    Linear* record,
) noexcept nogil:
    cdef const Projected* mate = mate_of(template, read)
    cdef Locus next = nowhere()
    record.template_length = 0
    if mate:
        next = mate.locus
        record.flags = with_flag(record.flags, NEXT_UNMAPPED, not mate.projection.count)
        record.flags = with_flag(record.flags, NEXT_REVERSE, mate.reverse)
        if read.projection.count and mate.projection.count:
            record.template_length = template_length(template, read, index, mate)
    elif record.flags & NEXT_UNMAPPED:
        next = read.locus
    else:
        next = locate(contigs, read.alignment.next)
        if next.contig < 0 and record.flags & PAIRED:  # Picard fails on a mapped mate with no place
            record.flags = record.flags & ~(PROPER | NEXT_REVERSE) | NEXT_UNMAPPED
    if template.is_parted:
        record.flags &= ~PROPER
    record.next_contig, record.next_position = next.contig, next.position


cdef void measure_template(Template* template) noexcept nogil:
    cdef const Projected* read
    cdef Py_ssize_t index
    cdef bint is_spread = False, has_lost_read = False
    template.extent = nowhere()
    for index in range(template.fragment.count):
        read = &template.reads[index]
        if read.alignment.flags & SECONDARY:
            continue
        if not read.projection.count:
            has_lost_read |= is_mapped(read.alignment)
        elif template.extent.contig < 0:
            template.extent = read.locus
        else:
            is_spread |= read.locus.contig != template.extent.contig
            template.extent = spanning(template.extent, read.locus)
    template.is_parted = is_spread or has_lost_read
    if is_spread:
        template.extent = nowhere()


cdef int64_t template_length(
    const Template* template, const Projected* read, Py_ssize_t index, const Projected* mate
) noexcept nogil:
    """From the leftmost base to the rightmost; positive for the record that starts there."""
    cdef Locus own = locus_of(&read.projection.pieces[index]), extent = template.extent
    if index or read.alignment.flags & SECONDARY:
        extent = spanning(own, mate.locus)
    if not own.contig == mate.locus.contig == extent.contig:
        return 0
    cdef bint is_leftmost = own.position == extent.position
    if is_leftmost and own.position == mate.locus.position:
        if is_reverse(read.alignment, &read.projection.pieces[index]) != mate.reverse:
            is_leftmost = mate.reverse
        else:
            is_leftmost = read.alignment.read_number < mate.alignment.read_number
    return extent.end - extent.position if is_leftmost else extent.position - extent.end


cdef inline Locus nowhere() noexcept nogil:
    return Locus(-1, -1, -1)


cdef inline Locus locus_of(const Piece* piece) noexcept nogil:
    return Locus(piece.contig, piece.position, piece.end)


cdef inline Locus spanning(Locus a, Locus b) noexcept nogil:
    return Locus(a.contig, min(a.position, b.position), max(a.end, b.end))
