"""A whole fragment on the contigs, and the mate fields that follow from where its reads lie."""

from libc.stdint cimport INT64_MAX, int64_t

from tagfmt.graph.contig_index cimport Placement, Visits, contig_of, holds, position_of, visits_to
from tagfmt.io.memory.buffer cimport allocate
from tagfmt.model.alignment cimport (
    NEXT_REVERSE, NEXT_UNMAPPED, PAIRED, PROPER, SECONDARY, is_mapped,
)
from tagfmt.model.cigar cimport has_op
from tagfmt.model.context cimport STALE_ORIGINALS, tally
from tagfmt.model.fragment cimport Read, before_first_read, first_of_aligned_pair, next_read
from tagfmt.model.path cimport Base
from tagfmt.model.pieces cimport place_in_seq
from tagfmt.model.seams cimport primary_part
from tagfmt.model.sequences cimport index_of
from tagfmt.projection.kept_records cimport read_originals
from tagfmt.projection.locus cimport fragment_size, nowhere, spanning
from tagfmt.projection.project cimport project, project_originals, put_first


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
        read.alignment, read.next_stowed = &fragment.alignments[index], NULL
        read.originals = Originals(NULL, 0)
        if read.alignment.fields.size:
            read_originals(read.alignment, &read.originals, context)
        place_read(read, contigs, rules, nowhere(), context)
    for index in range(fragment.count):  # by read, so that the input's order does not decide
        read = &template.reads[fragment.by_read[index] - fragment.alignments]
        if read.projection.is_tied:
            follow_mate(template, read, contigs, rules, context)
    if fragment.read_count == 2 and rules.realigns:
        for index in range(fragment.count):
            read = &template.reads[fragment.by_read[index] - fragment.alignments]
            keep_proper(template, read, rules)
    measure_template(template)
    if fragment.read_count == 2 and not template.is_improper:
        judge_pair(template, rules)
    for index in range(fragment.count - 1, -1, -1):
        read = &template.reads[index]
        if read.alignment.flags & SECONDARY:
            place_secondary(template, read)
        elif not read.projection.count and read.alignment.flags & PAIRED:
            read.locus = seat(contigs, template, read)
    number_hits(template)
    return contigs.check()


cdef void number_hits(const Template* template) noexcept nogil:
    cdef const Fragment* fragment = template.fragment
    cdef Read read = before_first_read(fragment)
    cdef const Alignment* alignment
    cdef Projected* own
    cdef int hits
    while next_read(fragment, &read):
        hits = 0
        for alignment in read.alignments[:read.count]:
            own = &template.reads[alignment - fragment.alignments]
            hits += own.projection.count > 0
            own.hit = hits
        for alignment in read.alignments[:read.count]:
            template.reads[alignment - fragment.alignments].hits = hits


cdef inline int place_read(
    Projected* read, ContigIndex contigs, const Rules* rules, Locus mate, Context* context
) except -1 nogil:
    if read.originals.count and is_mapped(read.alignment):
        project_originals(read.originals, contigs, rules, mate, &read.projection, context)
        if not (read.projection.count and (read.projection.is_exact or holds_whole_seq(read))):
            read.originals.count = 0
            tally(context, STALE_ORIGINALS)
    if not (read.originals.count and is_mapped(read.alignment)):
        project(read.alignment, contigs, rules, mate, &read.projection, context)
    read.locus = locus_of(read, 0) if read.projection.count else nowhere()
    return 0


cdef int follow_mate(
    const Template* template, Projected* read, ContigIndex contigs, const Rules* rules,
    Context* context,
) except -1 nogil:
    """Two mates in one repeat go to the same copy, and both stay tied."""
    cdef const Projected* mate = mate_of(template, read)
    cdef Py_ssize_t index
    if mate != NULL and mate.projection.count and not read.alignment.flags & SECONDARY:
        place_read(read, contigs, rules, mate.locus, context)
        read.projection.is_tied |= mate.projection.is_tied
        for index in range(read.projection.count if mate.projection.is_tied else 0):
            read.projection.pieces[index].mapq = 0
    return 0


cdef inline void keep_proper(
    const Template* template, Projected* read, const Rules* rules
) noexcept nogil:
    """Where nobody named a split read's primary, it is the piece that makes its pair proper."""
    cdef const Projected* mate = mate_of(template, read)
    cdef Py_ssize_t index
    if read.projection.count < 2 or read.originals.count or mate == NULL or (
        read.alignment.flags & (PROPER | SECONDARY) != PROPER or primary_part(read.alignment).end
    ):
        return
    for index in range(read.projection.count):
        if fragment_size(locus_of(read, index), mate.locus) <= rules.max_fragment:
            put_first(&read.projection, index)
            read.locus = locus_of(read, 0)
            return


cdef void judge_pair(Template* template, const Rules* rules) noexcept nogil:
    """Without joins, the aligner's verdict stands. Where it gave none, ours takes its place."""
    if template.fragment.is_unjudged:
        if first_of_aligned_pair(template.fragment) and not is_discordant(template, rules):
            set_proper(template.fragment, True)
    elif rules.realigns:
        template.is_improper = is_discordant(template, rules)


cdef void set_proper(const Fragment* fragment, bint is_proper) noexcept nogil:
    cdef Alignment* alignment
    for alignment in fragment.by_read[:fragment.count]:
        if not alignment.flags & SECONDARY:
            alignment.flags = with_flag(alignment.flags, PROPER, is_proper)


cdef bint is_discordant(const Template* template, const Rules* rules) noexcept nogil:
    """Of a pair. An intron may also lie between its reads, if the user looks for introns at all."""
    cdef const Projected* read = template.reads + (
        template.fragment.by_read[0] - template.fragment.alignments
    )
    cdef const Projected* mate = mate_of(template, read)
    if mate == NULL or not (read.projection.count and mate.projection.count):
        return False
    cdef int64_t size = fragment_size(read.locus, mate.locus)
    if size <= rules.max_fragment:
        return False
    return size > rules.max_spliced_fragment or not (
        rules.min_intron < INT64_MAX
        or has_op(&read.projection.pieces.body, c"N") or has_op(&mate.projection.pieces.body, c"N")
    )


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
            return Locus(contig_of(contigs, placement), position, position + 1, False)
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
        record.flags = with_flag(
            record.flags, NEXT_REVERSE, mate.projection.count and mate.locus.reverse
        )
        if read.projection.count and mate.projection.count:
            record.template_length = template_length(template, read, index, mate)
    elif record.flags & NEXT_UNMAPPED:
        next = read.locus
    else:
        next = locate(contigs, read.alignment.next)
        if next.contig < 0 and record.flags & PAIRED:  # Picard fails on a mapped mate with no place
            record.flags = record.flags & ~(PROPER | NEXT_REVERSE) | NEXT_UNMAPPED
    if template.is_improper:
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
    template.is_improper = is_spread or has_lost_read
    if is_spread:
        template.extent = nowhere()


cdef int64_t template_length(
    const Template* template, const Projected* read, Py_ssize_t index, const Projected* mate
) noexcept nogil:
    """From the leftmost base to the rightmost; positive for the record that starts there."""
    cdef Locus own = locus_of(read, index), extent = template.extent
    if index or read.alignment.flags & SECONDARY:
        extent = spanning(own, mate.locus)
    if not own.contig == mate.locus.contig == extent.contig:
        return 0
    cdef bint is_leftmost = own.position == extent.position
    if is_leftmost and own.position == mate.locus.position:
        if own.reverse != mate.locus.reverse:
            is_leftmost = mate.locus.reverse
        else:
            is_leftmost = read.alignment.read_number < mate.alignment.read_number
    return extent.end - extent.position if is_leftmost else extent.position - extent.end


cdef inline Locus locus_of(const Projected* read, Py_ssize_t index) noexcept nogil:
    cdef const Piece* piece = &read.projection.pieces[index]
    return Locus(piece.contig, piece.position, piece.end, is_reverse(read.alignment, piece))
