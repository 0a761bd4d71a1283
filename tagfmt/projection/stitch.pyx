"""Making one gapped alignment of collinear anchors, and of the bases between and beyond them."""

from tagfmt.io.memory.buffer cimport new_buffer, put, written
from tagfmt.io.memory.span cimport nothing, part
from tagfmt.model.bases cimport reverse
from tagfmt.model.cigar cimport (
    Cigar, Lengths, Op, add_op, append_op, measure, no_cigar, reverse_cigar,
)
from tagfmt.projection.alleles cimport align_allele, extend_allele, extension_reach
from tagfmt.projection.ends cimport settle_ends
from tagfmt.projection.gapped cimport Gapped
from tagfmt.projection.gaps cimport settle_gaps
from tagfmt.projection.piece cimport Strand
from tagfmt.projection.realign cimport Extension
from tagfmt.projection.seeds cimport MOST_SEEDED_BASES
from tagfmt.projection.splicing cimport splice

cdef enum:
    PLAINLY_OWN = 8  # so many bases do not match by chance
    LONGEST_SHORT_READ = 600  # a merged pair


cdef int stitch(
    Chain chain, ContigIndex contigs, const Rules* rules, Piece* piece, Buffer* workspace
) except -1 nogil:
    """Fill in a piece's place and body, and tell whether any base may have left its place."""
    cdef const Anchor* last = chain.anchors + chain.count - 1
    cdef bint has_moved = False
    cdef Anchor anchor
    piece.start = piece.stop = chain.anchors.start
    piece.position = piece.end = chain.anchors.position
    piece.body, piece.has_unknown_reference, piece.has_unaligned_allele = no_cigar(), False, False
    if rules.realigns and chain.anchors.loose_before:
        extend_left(piece, chain.start, contigs, workspace)
    for anchor in chain.anchors[:chain.count]:
        has_moved |= bridge(piece, anchor, contigs, rules, workspace)
        add_op(&piece.body, anchor.length, c"M", workspace.arena)
        piece.stop, piece.end = anchor.start + anchor.length, anchor.position + anchor.length
    if rules.realigns and last.loose_after:
        extend_right(piece, chain.stop, contigs, workspace)
    if rules.left_aligns and piece.body.count > 1 and not piece.has_unknown_reference:
        has_moved |= left_align(piece, contigs, workspace)
    return has_moved


cdef int bridge(
    Piece* piece, Anchor anchor, ContigIndex contigs, const Rules* rules, Buffer* workspace
) except -1 nogil:
    """Take a piece up to its next anchor, and tell whether that took an alignment."""
    cdef Span reference, read = part(piece.strand.seq, piece.stop, anchor.start)
    cdef int64_t skipped = anchor.position - piece.end
    cdef bint is_allele = rules.realigns and anchor.loose_before
    cdef int64_t net_jump = skipped - read.size if is_allele else skipped
    cdef bint is_intron = anchor.intron_before or net_jump >= rules.min_intron
    if is_intron:
        if is_allele:
            return bridge_intron(piece, anchor, contigs, workspace)
    elif not contigs.knows(piece.contig, piece.end, anchor.position):
        piece.has_unknown_reference = True
    elif rules.realigns and read.size == skipped == 1:
        add_op(&piece.body, 1, c"M", workspace.arena)
        return True
    elif rules.realigns and read.size and skipped:
        if skipped <= MOST_SEEDED_BASES:
            contigs.fetch(piece.contig, piece.end, anchor.position, &reference, workspace.arena)
            piece.has_unaligned_allele |= not align_allele(read, reference, &piece.body, workspace)
            return True
        piece.has_unaligned_allele = True
    add_op(&piece.body, read.size, c"I", workspace.arena)
    add_op(&piece.body, skipped, c"N" if is_intron else c"D", workspace.arena)
    return False


cdef int bridge_intron(
    Piece* piece, Anchor anchor, ContigIndex contigs, Buffer* workspace
) except -1 nogil:
    """Each exon takes as much of an allele as is plainly its own, and then they share the rest."""
    cdef Piece left = piece[0], right = piece[0]
    cdef Op op
    left.body = right.body = no_cigar()
    right.start, right.position = anchor.start, anchor.position
    extend_right(&left, anchor.start, contigs, workspace)
    if left.stop - piece.stop >= PLAINLY_OWN and left.end < anchor.position:
        piece.stop, piece.end = left.stop, left.end
        for op in left.body.ops[:left.body.count]:
            add_op(&piece.body, op.length, op.code, workspace.arena)
    extend_left(&right, piece.stop, contigs, workspace)
    if anchor.start - right.start < PLAINLY_OWN or right.position <= piece.end:
        right.body, right.start, right.position = no_cigar(), anchor.start, anchor.position
    cdef Span rest = part(piece.strand.seq, piece.stop, right.start)
    if not splice(piece, rest, right.position, contigs, workspace.arena):
        add_op(&piece.body, rest.size, c"I", workspace.arena)
        add_op(&piece.body, right.position - piece.end, c"N", workspace.arena)
    for op in right.body.ops[:right.body.count]:
        add_op(&piece.body, op.length, op.code, workspace.arena)
    return True


cdef int extend_left(
    Piece* piece, int64_t limit, ContigIndex contigs, Buffer* workspace
) except -1 nogil:
    cdef Span reference, read = part(piece.strand.seq, limit, piece.start)
    cdef int64_t reach = contigs.reach(piece.contig, piece.position, -extension_reach(read.size))
    cdef Extension extension
    cdef Op op
    contigs.fetch(piece.contig, reach, piece.position, &reference, workspace.arena)
    reverse(&read, workspace.arena)
    reverse(&reference, workspace.arena)
    extend_allele(read, reference, limit + piece.strand.hard_start == 0, &extension, workspace)
    reverse_cigar(&extension.cigar)
    for op in piece.body.ops[:piece.body.count]:
        add_op(&extension.cigar, op.length, op.code, workspace.arena)
    piece.body = extension.cigar
    piece.start -= extension.read_bases
    piece.position -= extension.reference_bases
    return 0


cdef int extend_right(
    Piece* piece, int64_t limit, ContigIndex contigs, Buffer* workspace
) except -1 nogil:
    cdef Span reference, read = part(piece.strand.seq, piece.stop, limit)
    cdef int64_t reach = contigs.reach(piece.contig, piece.end - 1, extension_reach(read.size))
    cdef bint reaches_end = limit == piece.strand.seq.size + piece.strand.hard_end
    cdef Extension extension
    cdef Op op
    contigs.fetch(piece.contig, piece.end, reach + 1, &reference, workspace.arena)
    extend_allele(read, reference, reaches_end, &extension, workspace)
    for op in extension.cigar.ops[:extension.cigar.count]:
        add_op(&piece.body, op.length, op.code, workspace.arena)
    piece.stop += extension.read_bases
    piece.end += extension.reference_bases
    return 0


cdef int left_align(Piece* piece, ContigIndex contigs, Buffer* workspace) except -1 nogil:
    """Settle a piece's gaps, and tell whether that changed it."""
    cdef Lengths lengths = measure(&piece.body)
    cdef int64_t inserted = lengths.in_seq - lengths.aligned  # which might be aligned instead
    cdef int64_t start = contigs.reach(piece.contig, piece.position, -inserted)
    cdef int64_t end = contigs.reach(piece.contig, piece.end - 1, inserted) + 1
    cdef Gapped gapped = gapped_of(piece, start, end)
    cdef Op op
    gapped.cigar = no_cigar()
    for op in piece.body.ops[:piece.body.count]:
        append_op(&gapped.cigar, op.length, op.code, workspace.arena)
    fetch_reference(piece, contigs, start, end, &gapped.reference, workspace.arena)
    settle_gaps(&gapped, workspace)
    settle_ends(&gapped)
    cdef bint has_changed = not is_same(&gapped.cigar, &piece.body)
    take_gapped(piece, &gapped, start, end)
    return has_changed


cdef bint clip_gapless(Piece* piece, Span* reference) noexcept nogil:
    """Settle the ends of a piece that lies on `reference`, and tell whether that changed it."""
    cdef Gapped gapped = gapped_of(piece, piece.position, piece.end)
    gapped.reference = reference[0]
    settle_ends(&gapped)
    take_gapped(piece, &gapped, piece.position, piece.end)
    reference[0] = part(reference[0], gapped.margin_before, reference.size - gapped.margin_after)
    return reference.size < gapped.reference.size


cdef inline Gapped gapped_of(const Piece* piece, int64_t start, int64_t end) noexcept nogil:
    """Still without its reference, which is to run from `start` to `end`."""
    cdef const Strand* strand = piece.strand
    return Gapped(
        piece.body, part(strand.seq, piece.start, piece.stop), nothing(),
        piece.position - start, end - piece.end,
        strand.hard_start + piece.start > 0, piece.stop < strand.seq.size + strand.hard_end,
        strand.hard_start + strand.seq.size + strand.hard_end > LONGEST_SHORT_READ, 0,
    )


cdef inline void take_gapped(
    Piece* piece, const Gapped* gapped, int64_t start, int64_t end
) noexcept nogil:
    piece.body, piece.start = gapped.cigar, piece.start + gapped.cut_before
    piece.stop = piece.start + gapped.read.size
    piece.position, piece.end = start + gapped.margin_before, end - gapped.margin_after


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
