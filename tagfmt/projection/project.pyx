"""Graph to linear: one alignment becomes the pieces of it that lie on the chosen contigs."""

from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy, memmove, memset

from tagfmt.graph.contig_index cimport (
    Placement, Visits, contig_of, only_placement, position_of, visits_to,
)
from tagfmt.io.memory.buffer cimport (
    Buffer, allocate, extend, new_buffer, put, put_number, put_raw, written,
)
from tagfmt.io.memory.span cimport Span, nothing, part, take
from tagfmt.model.alignment cimport linear_mapq
from tagfmt.model.bases cimport reverse, reverse_complement
from tagfmt.model.canonical cimport add_matches
from tagfmt.model.cigar cimport (
    Cigar, Interval, Lengths, Op, add_op, append_op, has_op, is_aligned, is_in_seq, measure,
    no_cigar,
)
from tagfmt.model.context cimport has_bases
from tagfmt.model.path cimport Step
from tagfmt.model.seams cimport primary_part
from tagfmt.model.sequences cimport index_of
from tagfmt.model.stranded_fields cimport turn_fields
from tagfmt.projection.anchors cimport Anchor, Anchors, find_anchors, unroll
from tagfmt.projection.chains cimport choose_chains
from tagfmt.projection.introns cimport mark_introns
from tagfmt.projection.locus cimport FAR_APART, nowhere
from tagfmt.projection.md cimport Differences, find_differences
from tagfmt.projection.piece cimport PLACING_BASES, USUAL_MAX_FRAGMENT, USUAL_MAX_GAP
from tagfmt.projection.realign cimport MATCH, score_alignment
from tagfmt.projection.rescue cimport RESCUED_BASES, anchor_by_likeness
from tagfmt.projection.stitch cimport Chain, clip_gapless, fetch_reference, stitch

DEFAULT_MAX_GAP = USUAL_MAX_GAP
SPLICED_MAX_GAP = 10_000_000  # the longest known introns have a few million bases


cdef Rules usual_rules(Bubbles bubbles) noexcept:
    """A graph without joins has no `bubbles`. The caller keeps them alive."""
    cdef bint has_joins = bubbles is not None
    return Rules(
        USUAL_MAX_GAP, INT64_MAX, USUAL_MAX_FRAGMENT, FAR_APART - 1, False, has_joins, has_joins,
        has_joins, False, <void*>bubbles,
    )


cdef int project(
    const Alignment* alignment, ContigIndex contigs, const Rules* rules, Locus mate,
    Projection* projection, Context* context,
) except -1 nogil:
    """`mate` may be nowhere."""
    cdef Anchors anchors
    if project_straight(alignment, contigs, rules, projection, context):
        return 0
    cdef bint has_copies = find_anchors(
        alignment, contigs, rules.max_gap, mate, rules.max_fragment, &anchors, context.arena
    )
    cdef bint has_anchors = anchors.count > 0
    project_anchors(alignment, &anchors, contigs, rules, projection, context)
    projection.is_exact &= not has_copies
    if not rules.realigns:
        return 0
    cdef Interval aligned = span_aligned(projection, alignment.seq.size)
    if not projection.is_exact and alignment.seq.size - (
        aligned.end - aligned.start
    ) >= RESCUED_BASES:
        find_anchors(
            alignment, contigs, rules.max_gap, mate, rules.max_fragment, &anchors, context.arena
        )
        if anchor_by_likeness(alignment, aligned, <Bubbles>rules.bubbles, &anchors, context.arena):
            project_anchors(alignment, &anchors, contigs, rules, projection, context)
            projection.is_exact &= not has_copies
    if projection.count and not is_placed(projection.pieces, has_anchors):
        projection.count, projection.is_exact = 0, False
    return 0


cdef int project_straight(
    const Alignment* alignment, ContigIndex contigs, const Rules* rules, Projection* projection,
    Context* context,
) except -1 nogil:
    """Most reads on a linear reference have no gap or clip, and one place. Tell if it was so."""
    if alignment.path.count != 1 or alignment.path.steps.length != alignment.seq.size:
        return False
    cdef Step step = alignment.path.steps[0]
    cdef Visits visits = visits_to(contigs, index_of(contigs.table, step.sequence))
    cdef const Placement* placement = only_placement(contigs, visits, step)
    if placement == NULL:
        return False
    cdef Piece* piece = <Piece*>memset(allocate(context.arena, sizeof(Piece)), 0, sizeof(Piece))
    piece.reverse, piece.contig = placement.reverse != step.reverse, contig_of(contigs, placement)
    piece.position = position_of(placement, step.offset, step.length)
    piece.end, piece.stop = piece.position + step.length, step.length
    piece.strand = strand_of(alignment, piece.reverse, context)
    piece.mapq = linear_mapq(alignment.mapq)
    append_op(&piece.body, step.length, c"M", context.arena)
    projection[0] = Projection(piece, 1, True, False)
    # The = of a record that is given back, and any without the graph's bases, is only hearsay.
    if rules.eqx or rules.overhangs or not has_bases(context) or has_op(&alignment.cigar, c"X"):
        projection.is_exact = not describe(piece, contigs, rules, context)
    else:
        piece.differences.md = new_buffer(context.arena)
        put_number(&piece.differences.md, step.length)
        piece.score = MATCH * step.length
    return True


cdef int project_anchors(
    const Alignment* alignment, Anchors* anchors, ContigIndex contigs, const Rules* rules,
    Projection* projection, Context* context,
) except -1 nogil:
    """Uses the anchors up."""
    cdef Rules exact
    if alignment.fields.size and anchors.count > 1:
        mark_introns(alignment, anchors)
    if rules.overhangs and unroll(anchors, contigs):
        exact = rules[0]
        exact.realigns = exact.left_aligns = False
        rules = &exact
    cdef bint has_left_out = choose_chains(alignment, anchors, contigs, rules, context.arena)
    cdef Py_ssize_t index, chains = 0
    for index in range(anchors.count):
        chains += anchors.items[index].starts_chain
    projection[0] = Projection(
        <Piece*>allocate(context.arena, chains * sizeof(Piece)), 0,
        not has_left_out and is_anchored_throughout(alignment, anchors), False,
    )
    make_pieces(alignment, anchors, contigs, rules, projection, context)
    if projection.count > 1:
        put_first(projection, primary_piece(alignment, projection))
    return 0


cdef inline Interval part_of_seq(const Piece* piece) noexcept nogil:
    """As the alignment has it."""
    cdef int64_t bases = piece.strand.seq.size
    if piece.reverse:
        return Interval(bases - piece.stop, bases - piece.start)
    return Interval(piece.start, piece.stop)


cdef Interval span_aligned(const Projection* projection, int64_t bases) noexcept nogil:
    """The part of SEQ from the first piece to the last; none if an allele in it is not aligned."""
    cdef Interval own, span = Interval(bases, 0)
    cdef const Piece* piece
    cdef Py_ssize_t index
    for index in range(projection.count):
        piece = &projection.pieces[index]
        if piece.has_unaligned_allele:
            return Interval(0, 0)
        own = part_of_seq(piece)
        span = Interval(min(span.start, own.start), max(span.end, own.end))
    return span if projection.count else Interval(0, 0)


cdef int project_originals(
    Originals originals, ContigIndex contigs, const Rules* given, Locus mate,
    Projection* projection, Context* context,
) except -1 nogil:
    """Each record by itself, in its own role. There are no pieces unless the first has some."""
    cdef Buffer pieces = new_buffer(context.arena)
    cdef Rules rules = given[0]
    cdef Projection own
    cdef Py_ssize_t index
    rules.overhangs = True
    for index in range(originals.count):
        project(&originals.items[index].alignment, contigs, &rules, mate, &own, context)
        if index == 0:
            projection[0], mate = own, nowhere()
        if projection.count == 0:
            return 0
        if own.count:
            own.pieces.original = &originals.items[index]
        put_raw(&pieces, own.pieces, own.count * sizeof(Piece))
        projection.is_exact &= own.is_exact and not own.is_tied
    projection.pieces, projection.count = <Piece*>pieces.data, pieces.size // sizeof(Piece)
    return 0


cdef int make_pieces(
    const Alignment* alignment, Anchors* anchors, ContigIndex contigs, const Rules* rules,
    Projection* projection, Context* context,
) except -1 nogil:
    cdef Buffer workspace = new_buffer(context.arena)
    cdef const Strand* strands[2]
    cdef Py_ssize_t first = 0
    cdef int64_t taken = 0, bases = alignment.seq.size
    cdef Piece* piece
    cdef Chain chain
    strands[0] = strands[1] = NULL
    while first < anchors.count:
        chain = Chain(anchors.items + first, 1, taken, bases)
        while first + chain.count < anchors.count and not chain.anchors[chain.count].starts_chain:
            chain.count += 1
        first += chain.count
        if first < anchors.count:
            chain.stop = anchors.items[first].start
        piece = &projection.pieces[projection.count]
        piece.reverse, piece.contig = chain.anchors.reverse, chain.anchors.contig
        if strands[piece.reverse] == NULL:
            strands[piece.reverse] = strand_of(alignment, piece.reverse, context)
        piece.strand = strands[piece.reverse]
        if piece.reverse:
            mirror(&chain, bases)
        projection.is_exact &= not stitch(chain, contigs, rules, piece, &workspace)
        piece.mapq, piece.original = 0 if chain.anchors.is_tied else linear_mapq(
            alignment.mapq
        ), NULL
        projection.is_tied |= chain.anchors.is_tied
        projection.is_exact &= not describe(piece, contigs, rules, context)
        taken = bases - piece.start if piece.reverse else piece.stop
        projection.count += 1
    return 0


cdef bint is_anchored_throughout(const Alignment* alignment, const Anchors* anchors) noexcept nogil:
    cdef Anchor anchor
    for anchor in anchors.items[:anchors.count]:
        if anchor.loose_before or anchor.loose_after:
            return False
    return anchors.count > 0 or alignment.path.count == 0


cdef bint is_placed(const Piece* piece, bint has_anchors) noexcept nogil:
    cdef int64_t aligned = measure(&piece.body).aligned
    return 2 * aligned > piece.strand.seq.size or (aligned >= PLACING_BASES and has_anchors)


cdef Strand* strand_of(
    const Alignment* alignment, bint is_turned, Context* context
) except NULL nogil:
    """The read as the alignment has it, or else turned."""
    cdef Strand* strand = <Strand*>allocate(context.arena, sizeof(Strand))
    cdef Lengths lengths = measure(&alignment.cigar)
    strand[0] = Strand(
        alignment.seq, alignment.qual, alignment.fields, lengths.hard_start, lengths.hard_end,
        nothing(),
    )
    if not has_bases(context):
        imply_reference(alignment, &strand.implied, context)
    if is_turned:
        strand.hard_start, strand.hard_end = strand.hard_end, strand.hard_start
        reverse_complement(&strand.seq, context.arena)
        reverse_complement(&strand.implied, context.arena)
        reverse(&strand.qual, context.arena)
        if strand.fields.size:
            turn_fields(&strand.fields, strand.seq.size, context)
    return strand


cdef int imply_reference(
    const Alignment* alignment, Span* implied, Context* context
) except -1 nogil:
    cdef Py_ssize_t done = 0, size = alignment.seq.size
    cdef char* bases = <char*>memcpy(allocate(context.arena, size), alignment.seq.data, size)
    cdef Op op
    for op in alignment.cigar.ops[:alignment.cigar.count]:
        if op.code == c"X":
            memset(bases + done, c"N", op.length)
        done += op.length if is_in_seq(op.code) else 0
    implied[0] = Span(bases, size)
    return 0


cdef void mirror(Chain* chain, int64_t bases) noexcept nogil:
    """Make anchors on the reverse strand into forward ones of the turned read."""
    cdef Anchor* anchors = chain.anchors
    cdef Py_ssize_t index, last = chain.count - 1
    cdef Anchor* anchor
    chain.start, chain.stop = bases - chain.stop, bases - chain.start
    for index in range(chain.count // 2):
        anchors[index], anchors[last - index] = anchors[last - index], anchors[index]
    for index in range(chain.count):
        anchor = &anchors[index]
        anchor.start = bases - anchor.start - anchor.length
        anchor.loose_before, anchor.loose_after = anchor.loose_after, anchor.loose_before
        anchor.intron_before = anchor.intron_after


cdef int describe(
    Piece* piece, ContigIndex contigs, const Rules* rules, Context* context
) except -1 nogil:
    """Compare a piece with its reference, for NM, MD and AS, and for = and X.

    Only now are a gapless piece's bases fetched, so tell whether its ends had to be clipped.
    """
    cdef Span reference
    if has_bases(context):
        fetch_reference(piece, contigs, piece.position, piece.end, &reference, context.arena)
    else:
        stand_in_reference(piece, &reference, context)
    compare_piece(piece, reference, context)
    cdef bint is_clipped = (
        piece.differences.count > 1 and piece.body.count == 1 and rules.left_aligns
        and clip_gapless(piece, &reference)
    )
    if is_clipped:
        compare_piece(piece, reference, context)
    cdef Span read = part(piece.strand.seq, piece.start, piece.stop)
    if rules.scores:
        piece.score = score_alignment(&piece.body, read, reference)
    if rules.eqx:
        spell_out_matches(piece, read, reference, context)
    return is_clipped


cdef inline int compare_piece(Piece* piece, Span reference, Context* context) except -1 nogil:
    piece.differences = Differences(0, new_buffer(context.arena))
    return find_differences(
        &piece.body, part(piece.strand.seq, piece.start, piece.stop), reference, &piece.differences
    )


cdef int stand_in_reference(const Piece* piece, Span* reference, Context* context) except -1 nogil:
    cdef Buffer bases = new_buffer(context.arena)
    cdef Span under, implied = part(piece.strand.implied, piece.start, piece.stop)
    cdef Op op
    for op in piece.body.ops[:piece.body.count]:
        under = take(&implied, op.length if is_in_seq(op.code) else 0)
        if op.code == c"M":
            put(&bases, under)
        elif op.code == c"D":
            memset(extend(&bases, op.length), c"N", op.length)
    reference[0] = written(&bases)
    return 0


cdef int spell_out_matches(
    Piece* piece, Span read, Span reference, Context* context
) except -1 nogil:
    cdef Cigar body = no_cigar()
    cdef Span bases, under
    cdef Op op
    for op in piece.body.ops[:piece.body.count]:
        bases = take(&read, op.length if is_in_seq(op.code) else 0)
        under = take(&reference, op.length if op.code in b"MD" else 0)
        if is_aligned(op.code):
            add_matches(&body, bases, under, context.arena)
        else:
            add_op(&body, op.length, op.code, context.arena)
    piece.body = body
    return 0


cdef Py_ssize_t primary_piece(
    const Alignment* alignment, const Projection* projection
) noexcept nogil:
    """The one with most of the aligner's primary; failing that, with most aligned bases."""
    cdef Interval own, primary = primary_part(alignment)
    cdef Py_ssize_t index, best = 0
    cdef int64_t shared, aligned, most_shared = 0, most_aligned = 0
    for index in range(projection.count):
        own = part_of_seq(&projection.pieces[index])
        shared = max(0, min(own.end, primary.end) - max(own.start, primary.start))
        aligned = measure(&projection.pieces[index].body).aligned
        if shared > most_shared or (shared == most_shared and aligned > most_aligned):
            best, most_shared, most_aligned = index, shared, aligned
    return best


cdef void put_first(Projection* projection, Py_ssize_t index) noexcept nogil:
    cdef Piece first = projection.pieces[index]
    memmove(projection.pieces + 1, projection.pieces, index * sizeof(Piece))
    projection.pieces[0] = first
