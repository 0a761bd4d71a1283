"""Joining the pieces of a split read into one alignment, and sharing SEQ within a read.

Everything here takes tidied alignments.
"""

from libc.stdlib cimport qsort
from libc.string cimport memcpy, memset

from tagfmt.io.memory.buffer cimport Arena, allocate
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.limits cimport MAX_RECORD_BYTES
from tagfmt.io.memory.span cimport Span, compare, nothing, part
from tagfmt.model.alignment cimport REVERSE, SECONDARY, SUPPLEMENTARY, is_mapped, is_primary, turn
from tagfmt.model.bases cimport reverse, reverse_complement
from tagfmt.model.cigar cimport (
    Cigar, Interval, Lengths, Op, add_op, aligned_interval, is_aligned, measure, no_cigar,
)
from tagfmt.model.context cimport (
    COVERED_PIECE, JOINED_PIECE, LONE_SUPPLEMENTARY, PER_BASE_DROPPED, UNKNOWN_BASES, tally,
)
from tagfmt.model.fields cimport adopt_fields, drop_per_base_fields
from tagfmt.model.path cimport Path, Walker, copy_bases, no_path, walk
from tagfmt.model.seams cimport adopt_seams, note_primary, note_seam, sort_seams

ctypedef struct SplitPiece:
    Alignment* alignment
    Interval aligned

# The alignment being put together, and how far along the read it has come.
ctypedef struct Joined:
    Path path
    Cigar cigar
    int64_t reached
    Alignment* line
    int64_t length  # of the whole read


cdef Interval seq_interval(const Alignment* alignment) noexcept nogil:
    cdef Lengths lengths = measure(&alignment.cigar)
    return Interval(lengths.hard_start, lengths.hard_start + alignment.seq.size)


cdef int64_t read_length(const Alignment* alignment) noexcept nogil:
    cdef Lengths lengths = measure(&alignment.cigar)
    if not is_mapped(alignment):
        return alignment.seq.size
    return lengths.hard_start + lengths.in_seq + lengths.hard_end


cdef int check_same_read(
    const Alignment* alignment, const Alignment* primary, Context* context
) except -1 nogil:
    if read_length(alignment) != read_length(primary):
        context.place = alignment.place
        fail(
            "this record makes its read {0} bases long, counting clips, but the one at {1} makes "
            "it {2}; give different reads different names",
            read_length(alignment), primary.place, read_length(primary),
        )
    return 0


cdef Read first_line_of(Read read) noexcept nogil:
    """The primary and its pieces."""
    cdef Py_ssize_t count = 0
    while count < read.count and not (
        read.alignments[count].flags & SECONDARY or read.alignments[count].dropped
    ):
        count += 1
    return Read(read.alignments, count)


cdef int join_pieces(Read read, Context* context) except -1 nogil:
    """Fold a read's supplementary alignments into its first one, and mark them dropped."""
    cdef Py_ssize_t count = first_line_of(read).count
    if count and not is_primary(read.alignments[0]):
        promote_longest(read.alignments, count)
        tally(context, LONE_SUPPLEMENTARY)
    # A second primary or an unmapped piece is for link_mates to refuse.
    if count > 1 and not is_primary(read.alignments[1]) and all_mapped(read.alignments, count):
        join(read.alignments[0], read.alignments + 1, count - 1, context)
    return 0


cdef bint all_mapped(Alignment** alignments, Py_ssize_t count) noexcept nogil:
    cdef Alignment* alignment
    for alignment in alignments[:count]:
        if not is_mapped(alignment):
            return False
    return True


cdef void promote_longest(Alignment** pieces, Py_ssize_t count) noexcept nogil:
    """Ties go by the records' bytes, here and below, so that input order makes no difference."""
    cdef Py_ssize_t index
    cdef int64_t aligned, most = measure(&pieces[0].cigar).aligned
    for index in range(1, count):
        aligned = measure(&pieces[index].cigar).aligned
        if aligned > most or (
            aligned == most and compare(pieces[index].record, pieces[0].record) < 0
        ):
            most = aligned
            pieces[0], pieces[index] = pieces[index], pieces[0]
    pieces[0].flags &= ~SUPPLEMENTARY


cdef int join(
    Alignment* primary, Alignment** others, Py_ssize_t count, Context* context
) except -1 nogil:
    cdef SplitPiece* pieces = in_read_order(primary, others, count, context)
    cdef Interval own = aligned_interval(&primary.cigar)
    cdef int64_t length = read_length(primary)
    cdef Interval known = joint_seq_interval(primary, pieces, count)
    cdef Joined joined = Joined(no_path(), no_cigar(), known.start, primary, length)
    cdef Py_ssize_t index, used = 0
    cdef const Alignment* other
    if known.end - known.start > primary.seq.size:
        if drop_per_base_fields(&primary.fields, primary.seq.size, context):
            tally(context, PER_BASE_DROPPED)
        extend_seq(primary, pieces, count, known, context)
    for index in range(count):
        other = pieces[index].alignment
        adopt_seams(primary, other, context.arena)
        adopt_fields(&primary.fields, other.fields, other.seq.size, context)
    add_op(&joined.cigar, known.start, c"H", context.arena)
    for index in range(count):
        used += add_piece(&joined, pieces[index], own.start, context.arena)
    add_piece(&joined, SplitPiece(primary, own), own.end, context.arena)
    for index in range(count):
        used += add_piece(&joined, pieces[index], known.end, context.arena)
    add_op(&joined.cigar, known.end - joined.reached, c"S", context.arena)
    add_op(&joined.cigar, length - known.end, c"H", context.arena)
    note_primary(primary, &primary.cigar, primary.flags, context.arena)
    sort_seams(primary)
    primary.path, primary.cigar = joined.path, joined.cigar
    context.tallies[<int>JOINED_PIECE] += min(used, count)
    context.tallies[<int>COVERED_PIECE] += count - min(used, count)
    return 0


cdef SplitPiece* in_read_order(
    const Alignment* primary, Alignment** others, Py_ssize_t count, Context* context
) except NULL nogil:
    """The other pieces, turned to run the same way as the primary."""
    cdef SplitPiece* pieces = <SplitPiece*>allocate(context.arena, count * sizeof(SplitPiece))
    cdef Py_ssize_t index
    for index in range(count):
        check_same_read(others[index], primary, context)
        if (others[index].flags ^ primary.flags) & REVERSE:
            turn(others[index], context)
        others[index].dropped, others[index].whole = True, <Alignment*>primary
        pieces[index] = SplitPiece(others[index], aligned_interval(&others[index].cigar))
    qsort(pieces, count, sizeof(SplitPiece), compare_along_read)
    return pieces


cdef int compare_along_read(const void* first, const void* second) noexcept nogil:
    cdef const SplitPiece* a = <const SplitPiece*>first
    cdef const SplitPiece* b = <const SplitPiece*>second
    if a.aligned.start != b.aligned.start:
        return -1 if a.aligned.start < b.aligned.start else 1
    if a.aligned.end != b.aligned.end:
        return -1 if a.aligned.end > b.aligned.end else 1
    return compare(a.alignment.record, b.alignment.record)


cdef int add_piece(Joined* joined, SplitPiece piece, int64_t end, Arena* arena) except -1 nogil:
    """Add what a piece aligns between where the join has come and `end`; tell if there was any."""
    cdef const Cigar* cigar = &piece.alignment.cigar
    cdef Walker walker = walk(&piece.alignment.path)
    cdef int64_t position = 0, first, last, before = joined.reached
    cdef Op op
    if piece.aligned.end <= joined.reached or piece.aligned.start >= end:
        return False
    for op in cigar.ops[:cigar.count]:
        first, last = max(position, joined.reached), min(position + op.length, end)
        if is_aligned(op.code) and first < last:
            if joined.path.count and joined.reached == before:
                note_seam(joined.line, first, joined.length, arena)
            add_op(
                &joined.cigar, first - joined.reached, c"I" if joined.path.count else c"S", arena
            )
            add_op(&joined.cigar, last - first, op.code, arena)
            copy_bases(&walker, first - position, NULL, arena)
            copy_bases(&walker, last - first, &joined.path, arena)
            joined.reached = last
        elif is_aligned(op.code):
            copy_bases(&walker, op.length, NULL, arena)
        position += op.length
    return joined.reached > before


cdef Interval joint_seq_interval(
    const Alignment* primary, const SplitPiece* pieces, Py_ssize_t count
) noexcept nogil:
    """The part of the read that some piece has the bases of, or aligns."""
    cdef Interval known = seq_interval(primary), other
    cdef SplitPiece piece
    for piece in pieces[:count]:
        other = seq_interval(piece.alignment) if piece.alignment.seq.size else piece.aligned
        known = Interval(min(known.start, other.start), max(known.end, other.end))
    return known


cdef int extend_seq(
    Alignment* primary, const SplitPiece* pieces, Py_ssize_t count, Interval known, Context* context
) except -1 nogil:
    """Give a hard-clipped primary the other pieces' bases, with N where none has any."""
    cdef Py_ssize_t index, start, size = known.end - known.start
    if size > MAX_RECORD_BYTES:
        fail("the pieces of this read make it {0} bases long, which is past the limit", size)
    cdef char* seq = <char*>memset(allocate(context.arena, size), 0, size)
    cdef char* qual = <char*>memset(allocate(context.arena, size), c"!", size)
    cdef const Alignment* source
    cdef bint has_qual = True, has_holes = False
    for index in range(count + 1):
        source = pieces[index].alignment if index < count else primary
        has_qual &= source.qual.size == source.seq.size
        if source.seq.size:
            start = seq_interval(source).start - known.start
            memcpy(seq + start, source.seq.data, source.seq.size)
            memcpy(qual + start, source.qual.data, source.qual.size)
    for index in range(size):
        if seq[index] == 0:
            seq[index], has_holes = c"N", True
    if has_holes:
        tally(context, UNKNOWN_BASES)
    primary.seq, primary.qual = Span(seq, size), Span(qual, size) if has_qual else nothing()
    return 0


cdef int64_t place_in_seq(const Alignment* alignment, const Alignment* lender) noexcept nogil:
    """Where an alignment's bases start in another's SEQ; -1 unless they are all there."""
    cdef Lengths lengths = measure(&alignment.cigar)
    cdef bint is_turned = (alignment.flags ^ lender.flags) & REVERSE != 0
    cdef int64_t start = lengths.hard_end if is_turned else lengths.hard_start
    start -= seq_interval(lender).start
    if read_length(alignment) != read_length(lender) or start + lengths.in_seq > lender.seq.size:
        return -1
    return max(start, -1)


cdef int borrow_seq(
    Alignment* alignment, const Alignment* lender, Context* context
) except -1 nogil:
    """Take SEQ and QUAL from another alignment of the read, and tell whether it had the bases."""
    check_same_read(alignment, lender, context)
    cdef int64_t start = place_in_seq(alignment, lender), size = measure(&alignment.cigar).in_seq
    if start < 0:
        return False
    alignment.seq = part(lender.seq, start, start + size)
    alignment.qual = part(lender.qual, start, start + size)
    if (alignment.flags ^ lender.flags) & REVERSE:
        reverse_complement(&alignment.seq, context.arena)
        reverse(&alignment.qual, context.arena)
    return True
