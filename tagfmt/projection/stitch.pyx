"""Making one gapped alignment of collinear anchors, and of the bases between and beyond them."""

from tagfmt.io.buffer cimport new_buffer, put, written
from tagfmt.io.span cimport nothing, part
from tagfmt.model.bases cimport reverse
from tagfmt.model.cigar cimport (
    Cigar, Lengths, Op, add_op, append_op, measure, no_cigar, reverse_cigar,
)
from tagfmt.projection.gaps cimport Gapped, settle_gaps
from tagfmt.projection.piece cimport Strand
from tagfmt.projection.realign cimport (
    EXTENSION_BAND, LONGEST_EXTENSION, MOST_CELLS, Extension, align_between, extend_outwards,
)


cdef int stitch(
    Chain chain, ContigIndex contigs, const Rules* rules, Piece* piece, Buffer* workspace
) except -1 nogil:
    """Fill in a piece's place and body, and tell whether any base may have left its place."""
    cdef const Anchor* last = chain.anchors + chain.count - 1
    cdef bint has_moved = False
    cdef Anchor anchor
    piece.start = piece.stop = chain.anchors.start
    piece.position = piece.end = chain.anchors.position
    piece.body = no_cigar()
    if rules.realigns and chain.anchors.loose_before:
        extend_left(piece, chain.start, contigs, workspace)
    for anchor in chain.anchors[:chain.count]:
        has_moved |= bridge(piece, anchor, contigs, rules, workspace)
        add_op(&piece.body, anchor.length, c"M", workspace.arena)
        piece.stop, piece.end = anchor.start + anchor.length, anchor.position + anchor.length
    if rules.realigns and last.loose_after:
        extend_right(piece, chain.stop, contigs, workspace)
    if rules.left_aligns and piece.body.count > 1:
        has_moved |= left_align(piece, contigs, workspace)
    return has_moved


cdef int bridge(
    Piece* piece, Anchor anchor, ContigIndex contigs, const Rules* rules, Buffer* workspace
) except -1 nogil:
    """Take a piece up to its next anchor, and tell whether that took an alignment."""
    cdef Span reference, read = part(piece.strand.seq, piece.stop, anchor.start)
    cdef int64_t skipped = anchor.position - piece.end
    cdef bint is_intron = anchor.intron_before or skipped >= rules.min_intron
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
    """Settle a piece's gaps, and tell whether that changed it."""
    cdef const Strand* strand = piece.strand
    cdef Lengths lengths = measure(&piece.body)
    cdef int64_t inserted = lengths.in_seq - lengths.aligned  # which might be aligned instead
    cdef int64_t start = contigs.reach(piece.contig, piece.position, -inserted)
    cdef int64_t end = contigs.reach(piece.contig, piece.end - 1, inserted) + 1
    cdef Gapped gapped = Gapped(
        no_cigar(), part(strand.seq, piece.start, piece.stop), nothing(),
        piece.position - start, end - piece.end,
        strand.hard_start + piece.start > 0, piece.stop < strand.seq.size + strand.hard_end,
    )
    cdef Op op
    for op in piece.body.ops[:piece.body.count]:
        append_op(&gapped.cigar, op.length, op.code, workspace.arena)
    fetch_reference(piece, contigs, start, end, &gapped.reference, workspace.arena)
    settle_gaps(&gapped, workspace)
    cdef bint has_changed = not is_same(&gapped.cigar, &piece.body)
    piece.body = gapped.cigar
    piece.position, piece.end = start + gapped.margin_before, end - gapped.margin_after
    return has_changed


cdef bint is_same(const Cigar* a, const Cigar* b) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(min(a.count, b.count)):
        if a.ops[index].code != b.ops[index].code or a.ops[index].length != b.ops[index].length:
            return False
    return a.count == b.count


cdef int fetch_reference(
    const Piece* piece, ContigIndex contigs, int64_t start, int64_t end, Span* reference,
    Arena* arena,
) except -1 nogil:
    """The contig's bases from `start` to `end`, without the piece's introns."""
    cdef Buffer exons = new_buffer(arena)
    cdef int64_t position = piece.position
    cdef Op op
    for op in piece.body.ops[:piece.body.count]:
        if op.code == c"N":
            contigs.fetch(piece.contig, start, position, reference, arena)
            put(&exons, reference[0])
            start = position + op.length
        position += 0 if op.code == c"I" else op.length
    contigs.fetch(piece.contig, start, end, reference, arena)
    if exons.size:
        put(&exons, reference[0])
        reference[0] = written(&exons)
    return 0
