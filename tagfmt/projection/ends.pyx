"""Ending an alignment where a linear aligner would.

On the graph a read may end in a few alleles, just beyond a gap, or inside a repeat whose length it
gives no evidence of. Each function works from one end: the start (1) or the end (-1) is `inwards`.
"""

from libc.stdint cimport int64_t

from tagfmt.io.memory.simd cimport matching_run
from tagfmt.io.memory.span cimport after, part
from tagfmt.model.cigar cimport Op, measure
from tagfmt.projection.gapped cimport GIVE_UP, Place, is_gap, moved, score_at
from tagfmt.projection.piece cimport PLACING_BASES
from tagfmt.projection.realign cimport CLIP, GAP_EXTEND, GAP_OPEN, score_gapless

cdef enum:
    OUTER_GAPS = 4  # that are tried away at each end, beyond those among its first few bases

# The outermost part of an alignment, or what could stand in its place.
ctypedef struct Tail:
    int64_t aligned
    int64_t score  # with a bonus if it reaches the read's end


cdef void settle_ends(Gapped* gapped) noexcept nogil:
    cdef int inwards
    for inwards in range(-1, 2, 2):
        clip_mismatches(gapped, inwards)
        if gapped.cigar.count > 1 and drop_outer_gaps(gapped, inwards):
            clip_mismatches(gapped, inwards)


cdef inline Op* outer_op(const Gapped* gapped, int inwards) noexcept nogil:
    return gapped.cigar.ops if inwards > 0 else gapped.cigar.ops + gapped.cigar.count - 1


cdef inline Place outer_place(const Gapped* gapped, int inwards) noexcept nogil:
    if inwards > 0:
        return Place(0, gapped.margin_before)
    return Place(gapped.read.size, gapped.reference.size - gapped.margin_after)


cdef inline int end_bonus(const Gapped* gapped, int inwards) noexcept nogil:
    return 0 if (gapped.clipped_before if inwards > 0 else gapped.clipped_after) else CLIP


cdef bint drop_outer_gaps(Gapped* gapped, int inwards) noexcept nogil:
    """Go straight on from a gap as far as pays, if that scores better; tell if it did."""
    cdef Op* ops = outer_op(gapped, inwards)
    cdef Place best_place, place = outer_place(gapped, inwards)
    cdef Tail straight, tail = Tail(0, end_bonus(gapped, inwards))
    cdef int64_t best_gain = 0, best_length = 0, aligned = measure(&gapped.cigar).aligned
    cdef Py_ssize_t index, best = 0
    for index in range(gapped.cigar.count - 1):
        if ops[inwards * index].code == c"N" or (
            index >= 2 * OUTER_GAPS and tail.aligned >= PLACING_BASES
        ):
            break
        lengthen(&tail, gapped, &place, ops[inwards * index], inwards)
        if not is_gap(ops[inwards * index]) or ops[inwards * (index + 1)].code != c"M":
            continue
        straight = straight_on(gapped, place, inwards)
        if straight.score - tail.score >= best_gain and gives_way(
            tail, straight, aligned - tail.aligned
        ):
            best, best_place, best_length = index + 1, place, straight.aligned
            best_gain = straight.score - tail.score
    if best:
        ops[inwards * best].length += best_length
        gapped.cigar.count = gapped.cigar.capacity = gapped.cigar.count - best
        gapped.cigar.ops += best if inwards > 0 else 0
        end_at(gapped, moved(best_place, Op(best_length, c"M"), -inwards), inwards)
    return best > 0


cdef inline void lengthen(
    Tail* tail, const Gapped* gapped, Place* place, Op op, int inwards
) noexcept nogil:
    cdef Place inner = moved(place[0], op, inwards), first = place[0] if inwards > 0 else inner
    if op.code == c"M":
        tail.aligned += op.length
        tail.score += score_gapless(
            part(gapped.read, first.read, first.read + op.length),
            after(gapped.reference, first.reference),
        )
    else:
        tail.score -= GAP_OPEN + GAP_EXTEND * op.length
    place[0] = inner


cdef inline bint gives_way(Tail tail, Tail straight, int64_t other_bases) noexcept nogil:
    """With enough bases of its own to be placed, a tail stays however long its gap."""
    return straight.aligned >= tail.aligned or (
        tail.aligned < PLACING_BASES and other_bases >= min(PLACING_BASES, 3 * tail.aligned)
    )


cdef Tail straight_on(const Gapped* gapped, Place place, int inwards) noexcept nogil:
    """Outwards from a place. With no gap: any but the graph's would be false."""
    cdef int64_t rest = place.read if inwards > 0 else gapped.read.size - place.read
    cdef int64_t room = place.reference if inwards > 0 else gapped.reference.size - place.reference
    cdef int64_t offset, paired = 0, score
    cdef Tail best = Tail(0, 0)
    for offset in range(min(rest, room)):
        paired += score_at(gapped, place, -1 - offset if inwards > 0 else offset)
        score = paired + (end_bonus(gapped, inwards) if offset == rest - 1 else 0)
        if score > best.score:
            best = Tail(offset + 1, score)
        elif score < best.score - GIVE_UP:
            break
    return best


cdef void clip_mismatches(Gapped* gapped, int inwards) noexcept nogil:
    cdef Op* op = outer_op(gapped, inwards)
    cdef Place place = outer_place(gapped, inwards)
    cdef int64_t offset, score = end_bonus(gapped, inwards), worst = 0, cut = 0
    if op.length >= PLACING_BASES and all_match(gapped, place, inwards):
        return
    for offset in range(min(op.length - 1, gapped.read.size - PLACING_BASES)):
        score += score_at(gapped, place, offset if inwards > 0 else -1 - offset)
        if score < worst:
            worst, cut = score, offset + 1
        elif score >= worst + PLACING_BASES:
            break
    if cut:
        op.length -= cut
        end_at(gapped, moved(place, Op(cut, c"M"), inwards), inwards)


cdef inline bint all_match(const Gapped* gapped, Place place, int inwards) noexcept nogil:
    """The outermost PLACING_BASES, as in most reads."""
    if inwards < 0:
        place = moved(place, Op(PLACING_BASES, c"M"), -1)
    return matching_run(
        gapped.read.data + place.read, gapped.reference.data + place.reference, PLACING_BASES
    ) == PLACING_BASES


cdef void end_at(Gapped* gapped, Place place, int inwards) noexcept nogil:
    if inwards > 0:
        gapped.margin_before, gapped.cut_before = place.reference, gapped.cut_before + place.read
        gapped.clipped_before |= place.read > 0
        gapped.read = after(gapped.read, place.read)
    else:
        gapped.margin_after = gapped.reference.size - place.reference
        gapped.clipped_after |= place.read < gapped.read.size
        gapped.read.size = place.read
