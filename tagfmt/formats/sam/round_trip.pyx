"""Under --keep-tags: telling which records their line alone would not give back, to keep them."""

from libc.stdint cimport int64_t
from libc.stdlib cimport llabs, qsort
from libc.string cimport memcpy

from tagfmt.formats.sam.kept_sa cimport keep_other_sa, line_gives_sa
from tagfmt.formats.sam.remembered cimport Remembered, remembered
from tagfmt.formats.sam.sa_field cimport count_listed
from tagfmt.io.memory.buffer cimport Arena, Buffer, allocate, new_buffer, written
from tagfmt.io.memory.span cimport Span, compare, equal, nothing
from tagfmt.model.alignment cimport (
    ALL_FLAGS, DUPLICATE, FAILED, NEXT_REVERSE, NEXT_UNMAPPED, PAIRED, PROPER, READS_AFTER, REVERSE,
    SECONDARY, SUPPLEMENTARY, UNMAPPED, is_mapped,
)
from tagfmt.model.canonical cimport finish_tidied
from tagfmt.model.cigar cimport Cigar, Interval, Op, aligned_interval, is_aligned, measure
from tagfmt.model.context cimport RESPELLED, tally
from tagfmt.model.fields cimport (
    add_field, find_field, find_own_field, has_per_base_field, is_one_of, is_recomputed, is_tag,
    remove_field, take_field,
)
from tagfmt.model.linear cimport Linear, extent
from tagfmt.model.mates cimport first_of_next
from tagfmt.model.path cimport Step
from tagfmt.model.pieces cimport borrow_seq
from tagfmt.model.seams cimport aligned_as_sequenced
from tagfmt.model.stranded_fields cimport turn_fields
from tagfmt.projection.kept_records cimport Original, add_originals, place_seal
from tagfmt.projection.piece cimport PLACING_BASES, USUAL_MAX_GAP

cdef enum:
    RECORD_FLAGS = PROPER | FAILED | DUPLICATE


cdef const Alignment* first_of_mate(Read read, const Fragment* fragment) noexcept nogil:
    cdef const Alignment* own = read.alignments[0]
    cdef const Alignment* mate = first_of_next(read, fragment, not own.flags & READS_AFTER)
    if mate == NULL or not own.flags & PAIRED or mate.read_number == own.read_number:
        return NULL
    return mate


cdef int note_records(
    Read records, Keeping keeping, Names contigs, Originals* originals, Context* context
) except -1 nogil:
    """Copy those that are about to become one line."""
    cdef Py_ssize_t index
    originals.items = <Original*>allocate(context.arena, records.count * sizeof(Original))
    originals.count = records.count
    for index in range(records.count):
        note_record(
            records.alignments[index], records.count, keeping, contigs, &originals.items[index],
            context,
        )
    return 0


cdef int note_record(
    const Alignment* own, Py_ssize_t pieces, Keeping keeping, Names contigs, Original* original,
    Context* context,
) except -1 nogil:
    cdef const Linear* record = &remembered(own).record
    cdef Buffer kept = new_buffer(context.arena)
    cdef Span field, fields = record.fields
    original.alignment, original.flags, original.place = own[0], record.flags & ALL_FLAGS, 0
    if pieces > 1:
        own_arrays(&original.alignment, context.arena)
    if record.contig >= 0:
        original.place = place_seal(contigs.name(record.contig), record.position)
    original.next_contig = contigs.name(
        record.next_contig
    ) if record.next_contig >= 0 else nothing()
    original.next_position, original.template_length = record.next_position, record.template_length
    original.has_absent_mate = tells_of_absent_mate(own, keeping.mate)
    while fields.size:
        field = take_field(&fields)
        if is_recomputed(field) and (
            count_listed(field) != pieces - 1 if is_tag(field, "SA")
            else original.has_absent_mate and is_one_of(field, "MC MQ")
        ):
            add_field(&kept, field)
    original.linear_fields = written(&kept)
    if is_respelled(own, keeping.mate):
        tally(context, RESPELLED)
    return 0


cdef int own_arrays(Alignment* copy, Arena* arena) except -1 nogil:
    """Joining turns them in place."""
    cdef Py_ssize_t steps = copy.path.count * sizeof(Step), ops = copy.cigar.count * sizeof(Op)
    if is_mapped(copy):
        copy.path.steps = <Step*>memcpy(allocate(arena, steps), copy.path.steps, steps)
        copy.cigar.ops = <Op*>memcpy(allocate(arena, ops), copy.cigar.ops, ops)
    return 0


cdef inline bint was_primary(const Alignment* alignment) noexcept nogil:
    return alignment != NULL and not remembered(alignment).record.flags & (
        SECONDARY | SUPPLEMENTARY
    )


cdef bint tells_of_absent_mate(const Alignment* own, const Alignment* mate) noexcept nogil:
    """More than NEXT does, or than a supplementary would that stands in for the mate."""
    cdef const Linear* record = &remembered(own).record
    if not own.flags & PAIRED or was_primary(mate):
        return False
    return (
        (mate != NULL and not mate.flags & SECONDARY) or record.template_length != 0
        or find_field(record.fields, "MC").size or find_field(record.fields, "MQ").size
        or (sits_apart(record) if own.flags & NEXT_UNMAPPED else own.next.sequence < 0)
    )


cdef inline bint sits_apart(const Linear* record) noexcept nogil:
    """Of an unmapped mate, which sits by the primary."""
    return record.flags & (SECONDARY | SUPPLEMENTARY) and (
        record.next_contig != record.contig or record.next_position != record.position
    )


cdef bint is_respelled(const Alignment* own, const Alignment* mate) noexcept nogil:
    """Whether it will come back saying the same in other words, as the manual lists."""
    cdef const Linear* record = &remembered(own).record
    if not is_mapped(own):
        if record.flags & REVERSE or record.cigar.count or record.mapq:
            return True
        if not record.flags & PAIRED:
            return record.contig >= 0
        return mate != NULL and (not was_primary(mate) or has_other_mate_fields(own, mate))
    if record.seq.size == 0 or has_odd_ops(&record.cigar):
        return True
    return was_primary(mate) and has_other_mate_fields(own, mate)


cdef bint has_other_mate_fields(const Alignment* own, const Alignment* mate) noexcept nogil:
    """Than those that follow from where the two lie."""
    cdef const Linear* record = &remembered(own).record
    cdef const Linear* other = &remembered(mate).record
    if record.next_contig != other.contig or record.next_position != other.position or (
        (record.flags & NEXT_REVERSE != 0) != (is_mapped(mate) and other.flags & REVERSE != 0)
    ):
        return True
    if not (is_mapped(own) and is_mapped(mate)) or record.contig != other.contig:
        return record.template_length != 0
    cdef int64_t end = max(record.position + extent(record), other.position + extent(other))
    cdef int64_t size = end - min(record.position, other.position)
    if record.position == other.position:
        return llabs(record.template_length) != size
    return record.template_length != (size if record.position < other.position else -size)


cdef bint has_odd_ops(const Cigar* cigar) noexcept nogil:
    """Padding, a gap that is not between aligned bases, or a deletion before an insertion."""
    cdef char before = c"S"
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        if op.code == c"P" or op.length == 0 or op.code == before != c"S" or (
            op.code in b"IDN" and not (is_aligned(before) or before == c"I")
        ) or (op.code in b"SH" and before in b"IDN"):
            return True
        before = c"S" if op.code == c"H" else op.code
    return before in b"IDN"


cdef int keep_records(
    Alignment* line, Originals originals, Keeping keeping, Names contigs, Context* context
) except -1 nogil:
    """Give a finished line its gr field, if it needs one."""
    cdef Original* original
    cdef Py_ssize_t index
    cdef bint is_needed = False
    if not (is_mapped(line) or remembered(line).record.flags & UNMAPPED):
        return 0
    put_own_first(line, originals)
    for index in range(originals.count):
        is_needed |= is_beyond_line(&originals.items[index], index)
    if originals.count == 1:
        originals.items.alignment = line[0]
        is_needed |= keeping.has_joins and has_long_deletion(&remembered(line).record.cigar)
    elif not is_needed:
        is_needed = keeping.has_joins or not (
            splits_alike(line, originals, context)
            and line_gives_sa(line, originals, contigs, context.arena)
        )
    if not is_needed:
        return 0
    if originals.count > 1:
        keep_other_sa(originals, contigs, context.arena)
    for index in range(originals.count if originals.count > 1 else 0):
        original = &originals.items[index]
        if original.alignment.seq.size == 0:
            borrow_seq(&original.alignment, line, context)
        finish_tidied(&original.alignment, context)
    return add_originals(line, originals, context)


cdef void put_own_first(const Alignment* line, Originals originals) noexcept nogil:
    """And the others in order along the read, whatever the input's."""
    cdef Py_ssize_t index
    for index in range(originals.count):
        if originals.items[index].alignment.details == line.details:
            originals.items[0], originals.items[index] = originals.items[index], originals.items[0]
    qsort(originals.items + 1, originals.count - 1, sizeof(Original), compare_originals)


cdef inline Interval as_sequenced(const Alignment* piece) noexcept nogil:
    return aligned_as_sequenced(&piece.cigar, piece.flags)


cdef int compare_originals(const void* first, const void* second) noexcept nogil:
    cdef const Alignment* a = &(<const Original*>first).alignment
    cdef const Alignment* b = &(<const Original*>second).alignment
    cdef int64_t ahead = as_sequenced(a).start - as_sequenced(b).start
    return (ahead > 0) - (ahead < 0) or compare(a.record, b.record)


cdef bint is_beyond_line(const Original* original, Py_ssize_t index) noexcept nogil:
    cdef const Remembered* own = remembered(&original.alignment)
    return (
        original.linear_fields.size or original.has_absent_mate or own.overhangs
        or (index == 0 and original.flags & SUPPLEMENTARY)
    )


cdef bint has_long_deletion(const Cigar* cigar) noexcept nogil:
    """Which projection might take for a jump between two alignments."""
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        if op.code == c"D" and op.length >= PLACING_BASES:
            return True
    return False


cdef int splits_alike(const Alignment* line, Originals originals, Context* context) except -1 nogil:
    """Whether projecting the line exactly would split it into these very records."""
    cdef const Alignment* primary = &originals.items.alignment
    cdef const Alignment* piece
    cdef Py_ssize_t index
    if primary.seq.size != line.seq.size:
        return False
    for index in range(1, originals.count):
        piece = &originals.items[index].alignment
        if not (
            is_lesser_piece(piece, primary, line) and has_same_details(piece, line, context)
            and lie_apart(piece, primary) and lie_apart(
                piece, &originals.items[index - 1].alignment
            )
        ):
            return False
    return has_same_details(primary, line, context)


cdef bint is_lesser_piece(
    const Alignment* piece, const Alignment* primary, const Alignment* line
) noexcept nogil:
    """Of two equals, the first along the line's SEQ would be the primary."""
    cdef int64_t shortfall = measure(&primary.cigar).aligned - measure(&piece.cigar).aligned
    cdef bint is_later = as_sequenced(piece).start > as_sequenced(primary).start
    cdef Interval own = aligned_interval(&piece.cigar)
    cdef bint is_soft = has_per_base_field(line.fields, line.seq.size)
    return (shortfall > 0 or (shortfall == 0 and is_later != (line.flags & REVERSE != 0))) and (
        piece.seq.size == (line.seq.size if is_soft else own.end - own.start)
    )


cdef int has_same_details(
    const Alignment* piece, const Alignment* line, Context* context
) except -1 nogil:
    """But for introns, which the line lists for all."""
    cdef Span own = piece.fields, shared = line.fields
    remove_field(&own, find_own_field(own, "gn"), context.arena)
    remove_field(&shared, find_own_field(shared, "gn"), context.arena)
    if (piece.flags ^ line.flags) & REVERSE:
        turn_fields(&shared, line.seq.size, context)
    return equal(own, shared) and equal(piece.mapq, line.mapq) and not (
        (piece.flags ^ line.flags) & RECORD_FLAGS
    )


cdef bint lie_apart(const Alignment* a, const Alignment* b) noexcept nogil:
    """Whether two pieces share no base of the read, and would not make one record with a gap."""
    if as_sequenced(a).start > as_sequenced(b).start:
        a, b = b, a
    cdef const Linear* first = &remembered(a).record
    cdef const Linear* second = &remembered(b).record
    if first.flags & REVERSE:
        first, second = second, first
    return as_sequenced(a).end <= as_sequenced(b).start and not (
        first.contig == second.contig and not (first.flags ^ second.flags) & REVERSE
        and 0 <= second.position - first.position - extent(first) <= USUAL_MAX_GAP
    )
