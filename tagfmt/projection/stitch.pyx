"""Making one gapped alignment of collinear anchors, and of the bases between and beyond them."""

from tagfmt.io.span cimport Span, at, part
from tagfmt.model.bases cimport reverse
from tagfmt.model.cigar cimport Cigar, Op, add_op, is_in_seq, no_cigar, reverse_cigar
from tagfmt.projection.realign cimport (
    EXTENSION_BAND, LONGEST_EXTENSION, MOST_CELLS, Extension, align_between, extend_outwards,
)


cdef int stitch(
    Run run, ContigIndex contigs, const Rules* rules, Piece* piece, Buffer* workspace
) except -1 nogil:
    """Fill in a piece's place and body, and tell whether any base may have left its place."""
    cdef const Anchor* last = run.anchors + run.count - 1
    cdef bint has_moved = False
    cdef Anchor anchor
    piece.start = piece.stop = run.anchors.start
    piece.position = piece.end = run.anchors.position
    piece.body = no_cigar()
    if rules.realigns and run.anchors.loose_before:
        extend_left(piece, run.start, contigs, workspace)
    for anchor in run.anchors[:run.count]:
        has_moved |= bridge(piece, anchor, contigs, rules, workspace)
        add_op(&piece.body, anchor.length, c"M", workspace.arena)
        piece.stop, piece.end = anchor.start + anchor.length, anchor.position + anchor.length
    if rules.realigns and last.loose_after:
        extend_right(piece, run.stop, contigs, workspace)
    if rules.left_aligns and piece.body.count > 1:
        has_moved |= left_align(piece, contigs, workspace)
    return has_moved


cdef int bridge(
    Piece* piece, Anchor anchor, ContigIndex contigs, const Rules* rules, Buffer* workspace
) except -1 nogil:
    """Take a piece up to its next anchor, and tell whether that took an alignment."""
    cdef Span reference, read = part(piece.strand.seq, piece.stop, anchor.start)
    cdef int64_t skipped = anchor.position - piece.end
    cdef bint is_intron = skipped >= rules.min_intron
    if rules.realigns and read.size and 0 < skipped <= MOST_CELLS and not is_intron:
        contigs.fetch(piece.contig, piece.end, anchor.position, &reference, workspace.arena)
        if align_between(read, reference, &piece.body, workspace):
            return True
    add_op(&piece.body, read.size, c"I", workspace.arena)
    add_op(&piece.body, skipped, c"N" if is_intron else c"D", workspace.arena)
    return False


cdef int extend_left(
    Piece* piece, int64_t limit, ContigIndex contigs, Buffer* workspace
) except -1 nogil:
    cdef int64_t start = max(limit, piece.start - LONGEST_EXTENSION)
    cdef Span reference, read = part(piece.strand.seq, start, piece.start)
    cdef int64_t reach = contigs.reach(piece.contig, piece.position, -band(read.size))
    cdef Extension extension
    contigs.fetch(piece.contig, reach, piece.position, &reference, workspace.arena)
    reverse(&read, workspace.arena)
    reverse(&reference, workspace.arena)
    extend_outwards(read, reference, start + piece.strand.hard_start == 0, &extension, workspace)
    reverse_cigar(&extension.cigar)
    piece.body = extension.cigar
    piece.start -= extension.read_bases
    piece.position -= extension.reference_bases
    return 0


cdef int extend_right(
    Piece* piece, int64_t limit, ContigIndex contigs, Buffer* workspace
) except -1 nogil:
    cdef int64_t stop = min(limit, piece.stop + LONGEST_EXTENSION)
    cdef Span reference, read = part(piece.strand.seq, piece.stop, stop)
    cdef int64_t reach = contigs.reach(piece.contig, piece.end - 1, band(read.size))
    cdef bint reaches_end = stop == piece.strand.seq.size + piece.strand.hard_end
    cdef Extension extension
    cdef Op op
    contigs.fetch(piece.contig, piece.end, reach + 1, &reference, workspace.arena)
    extend_outwards(read, reference, reaches_end, &extension, workspace)
    for op in extension.cigar.ops[:extension.cigar.count]:
        add_op(&piece.body, op.length, op.code, workspace.arena)
    piece.stop += extension.read_bases
    piece.end += extension.reference_bases
    return 0


cdef inline int64_t band(int64_t bases) noexcept nogil:
    """The most reference that some bases could cover: a deletion must be paid for by matches."""
    return bases + min(bases, EXTENSION_BAND)


cdef int left_align(Piece* piece, ContigIndex contigs, Buffer* workspace) except -1 nogil:
    """Shift each gap as far left as the same bases allow, and tell whether any moved."""
    cdef Cigar shifted = no_cigar()
    cdef int64_t in_seq = piece.start, position = piece.position, shift, room
    cdef bint has_moved = False
    cdef Py_ssize_t index
    cdef Op op
    for index in range(piece.body.count):
        op, shift = piece.body.ops[index], 0
        if op.code in b"ID" and shifted.count and shifted.ops[shifted.count - 1].code == c"M":
            room = shifted.ops[shifted.count - 1].length - 1
            if op.code == c"I":
                shift = common_suffix(
                    part(piece.strand.seq, in_seq - room, in_seq),
                    part(piece.strand.seq, 0, in_seq + op.length),
                )
            else:
                shift = deletion_shift(piece, contigs, position, op.length, room, workspace)
            shifted.ops[shifted.count - 1].length -= shift
            has_moved |= shift > 0
        add_op(&shifted, op.length, op.code, workspace.arena)
        add_op(&shifted, shift, c"M", workspace.arena)
        in_seq += op.length if is_in_seq(op.code) else 0
        position += 0 if op.code == c"I" else op.length
    piece.body = shifted
    return has_moved


cdef int64_t deletion_shift(
    const Piece* piece, ContigIndex contigs, int64_t position, int64_t length, int64_t room,
    Buffer* workspace,
) except -1 nogil:
    """Bases are fetched a few at a time, as most gaps move little and a deletion may be long."""
    cdef int64_t step, same, end, shift = 0
    cdef Span before, last
    while shift < room:
        step, end = min(room - shift, 16 + shift), position - shift
        contigs.fetch(piece.contig, end - step, end, &before, workspace.arena)
        contigs.fetch(piece.contig, end + length - step, end + length, &last, workspace.arena)
        same = common_suffix(before, last)
        shift += same
        if same < step:
            break
    return shift


cdef inline int64_t common_suffix(Span a, Span b) noexcept nogil:
    cdef int64_t same = 0
    while same < min(a.size, b.size) and at(a, a.size - 1 - same) == at(b, b.size - 1 - same):
        same += 1
    return same
