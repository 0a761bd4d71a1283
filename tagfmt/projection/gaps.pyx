"""Putting gaps where a linear aligner would, so that callers see each indel in one place.

A graph spells a difference in its own way: as several small variants for one indel, at either end
of a repeat, or as an indel that a read ending inside the repeat gives no evidence of.
"""

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.simd cimport matching_run
from tagfmt.io.memory.span cimport after, at, part
from tagfmt.model.bases cimport reverse
from tagfmt.model.cigar cimport Op, add_op, measure, no_cigar, reverse_cigar
from tagfmt.projection.piece cimport PLACING_BASES
from tagfmt.projection.realign cimport (
    CLIP, GAP_EXTEND, GAP_OPEN, LONG_ALLELE, MATCH, MISMATCH, align_between, pair_score,
)

cdef enum:
    NEAR = 16  # gaps this close are realigned together, with as many bases on either side
    GIVE_UP = 3 * (MATCH + MISMATCH)  # a search ends when its score falls this far below its best
    OUTER_GAPS = 4  # that are tried away at each end

ctypedef struct Place:
    int64_t read, reference


cdef int settle_gaps(Gapped* gapped, Buffer* workspace) except -1 nogil:
    realign_clusters(gapped, workspace)
    drop_needless_gaps(gapped)
    mirror_gaps(gapped, workspace.arena)
    drop_needless_gaps(gapped)
    mirror_gaps(gapped, workspace.arena)
    slide_gaps(gapped, workspace.arena)
    cut_weak_end(gapped, -1)
    cut_weak_end(gapped, 1)
    return 0


cdef inline bint is_gap(Op op) noexcept nogil:
    return op.code == c"I" or op.code == c"D"


cdef inline Place moved(Place place, Op op, int direction) noexcept nogil:
    return Place(
        place.read + (direction * op.length if op.code in b"MI" else 0),
        place.reference + (direction * op.length if op.code in b"MD" else 0),
    )


cdef inline int score_at(const Gapped* gapped, Place place, int64_t offset) noexcept nogil:
    return pair_score(
        at(gapped.read, place.read + offset), at(gapped.reference, place.reference + offset)
    )


cdef int64_t score_of_run(const Gapped* gapped, Place place, int64_t length) noexcept nogil:
    cdef Span read = part(gapped.read, place.read, place.read + length)
    cdef Span reference = after(gapped.reference, place.reference)
    cdef int64_t run, done = 0, score = 0
    while done < length:
        run = matching_run(
            read.data + done, reference.data + done, min(read.size, reference.size) - done
        )
        score += MATCH * run + (score_at(gapped, place, done + run) if done + run < length else 0)
        done += run + 1
    return score


cdef int realign_clusters(Gapped* gapped, Buffer* workspace) except -1 nogil:
    cdef Place place = Place(0, gapped.margin_before)
    cdef Cigar result = no_cigar()
    cdef Op* ops = gapped.cigar.ops
    cdef Py_ssize_t end, first = 0
    while first < gapped.cigar.count:
        end = end_of_cluster(&gapped.cigar, first)
        if end - first > 1 and realign(gapped, first, end, &place, &result, workspace):
            first = end
        while first < end:
            add_op(&result, ops[first].length, ops[first].code, workspace.arena)
            place = moved(place, ops[first], 1)
            first += 1
    gapped.cigar = result
    return 0


cdef Py_ssize_t end_of_cluster(const Cigar* cigar, Py_ssize_t first) noexcept nogil:
    """Just past the last gap that follows closely on the one at `first`, if that is a gap."""
    cdef Py_ssize_t index, end = first + 1
    for index in range(first, cigar.count):
        if is_gap(cigar.ops[index]):
            end = index + 1
        elif index == first or cigar.ops[index].code != c"M" or cigar.ops[index].length > 2 * NEAR:
            break
    return end


cdef int realign(
    Gapped* gapped, Py_ssize_t first, Py_ssize_t end, Place* place, Cigar* result, Buffer* workspace
) except -1 nogil:
    """Add a cluster and its flanks to `result` afresh, and tell whether that could be done."""
    cdef Op* before = &result.ops[result.count - 1]
    cdef Op* following = &gapped.cigar.ops[end]
    if before.code != c"M" or following.code != c"M":
        return False
    cdef Op lead = Op(min(before.length - 1, NEAR), c"M")
    cdef Op trail = Op(min(following.length - 1, NEAR), c"M")
    cdef Place start = moved(place[0], lead, -1), stop = moved(place[0], trail, 1)
    cdef Op op
    cdef int64_t inserted = 0, deleted = 0
    for op in gapped.cigar.ops[first:end]:
        stop = moved(stop, op, 1)
        inserted = max(inserted, op.length * (op.code == c"I"))
        deleted = max(deleted, op.length * (op.code == c"D"))
    if min(inserted, deleted) >= LONG_ALLELE:  # which has been found unlike what it replaces
        return False
    before.length -= lead.length
    if not align_between(
        part(gapped.read, start.read, stop.read),
        part(gapped.reference, start.reference, stop.reference), result, workspace,
    ):
        before.length += lead.length
        return False
    following.length -= trail.length
    place[0] = stop
    return True


cdef void drop_needless_gaps(Gapped* gapped) noexcept nogil:
    """End the alignment without its last gaps, if the read fits better so."""
    cdef Place place = Place(gapped.read.size, gapped.reference.size - gapped.margin_after)
    cdef int64_t score, best_gain = 0, tail_score = 0
    cdef Py_ssize_t index, best = -1, tried = 0
    cdef Place best_place
    cdef Op* ops = gapped.cigar.ops
    for index in range(gapped.cigar.count - 1, 0, -1):
        if ops[index].code == c"N" or tried == OUTER_GAPS:
            break
        place = moved(place, ops[index], -1)
        if ops[index].code == c"M":
            tail_score += score_of_run(gapped, place, ops[index].length)
            continue
        tail_score -= GAP_OPEN + GAP_EXTEND * ops[index].length
        tried += 1
        if ops[index - 1].code == c"M" and fits_without_gaps(gapped, place, &score):
            if score - tail_score > best_gain:
                best, best_place, best_gain = index, place, score - tail_score
    if best > 0:
        ops[best - 1].length += gapped.read.size - best_place.read
        gapped.cigar.count = best
        gapped.margin_after = gapped.reference.size - best_place.reference - (
            gapped.read.size - best_place.read
        )


cdef bint fits_without_gaps(const Gapped* gapped, Place place, int64_t* score) noexcept nogil:
    """Whether an aligner would take the rest of the read straight on, rather than clip it."""
    cdef int64_t offset, best = 0, rest = gapped.read.size - place.read
    score[0] = 0
    if place.reference + rest > gapped.reference.size:
        return False
    for offset in range(rest):
        score[0] += score_at(gapped, place, offset)
        best = max(best, score[0])
        if score[0] < best - GIVE_UP:
            return False
    return score[0] >= best if gapped.clipped_after else score[0] > best - CLIP


cdef void cut_weak_end(Gapped* gapped, int inwards) noexcept nogil:
    """Cut off the start (1) or the end (-1) beyond a gap that its few bases do not pay for.

    With enough bases to be placed, they stay however long the gap: the graph's word stands.
    """
    cdef Cigar* cigar = &gapped.cigar
    cdef Op* ops = cigar.ops if inwards > 0 else cigar.ops + cigar.count - 1
    if ops.length >= PLACING_BASES:
        return
    cdef Place cut, place = Place(0, gapped.margin_before)
    if inwards < 0:
        place = Place(gapped.read.size, gapped.reference.size - gapped.margin_after)
    cdef bint is_clipped = gapped.clipped_before if inwards > 0 else gapped.clipped_after
    cdef int64_t offset, score = 0, worst = 0 if is_clipped else -CLIP, outer = 0
    cdef int64_t aligned = measure(cigar).aligned
    cdef Py_ssize_t index, cut_ops = 0
    cdef Op op
    cut = place
    for index in range(cigar.count - 1):
        op = ops[inwards * index]
        outer += op.length if op.code == c"M" else 0
        if op.code == c"N" or outer >= PLACING_BASES or aligned - outer < min(
            PLACING_BASES, 3 * outer
        ):
            break
        for offset in range(op.length if op.code == c"M" else 0):
            score += score_at(gapped, place, offset if inwards > 0 else -1 - offset)
        score -= GAP_OPEN + GAP_EXTEND * op.length if is_gap(op) else 0
        place = moved(place, op, inwards)
        if score <= worst and is_gap(op) and ops[inwards * (index + 1)].code == c"M":
            cut, cut_ops, worst = place, index + 1, score
    if cut_ops == 0:
        return
    op = Op(straight_on(gapped, cut, -inwards, is_clipped), c"M")
    cut = moved(cut, op, -inwards)
    ops[inwards * cut_ops].length += op.length
    cigar.count = cigar.capacity = cigar.count - cut_ops
    if inwards > 0:
        cigar.ops, gapped.margin_before, gapped.cut_before = ops + cut_ops, cut.reference, cut.read
        gapped.read = after(gapped.read, cut.read)
    else:
        gapped.read.size, gapped.margin_after = cut.read, gapped.reference.size - cut.reference


cdef int64_t straight_on(
    const Gapped* gapped, Place place, int outwards, bint is_clipped
) noexcept nogil:
    """How many more bases it pays to align. With no gap: any but the graph's would be false."""
    cdef int64_t rest = gapped.read.size - place.read if outwards > 0 else place.read
    cdef int64_t room = gapped.reference.size - place.reference if outwards > 0 else place.reference
    cdef int64_t offset, score = 0, best_score = 0, best = 0
    for offset in range(min(rest, room)):
        score += score_at(gapped, place, offset if outwards > 0 else -1 - offset)
        if score + (CLIP if offset == rest - 1 and not is_clipped else 0) > best_score:
            best, best_score = offset + 1, score
    return best


cdef int mirror_gaps(Gapped* gapped, Arena* arena) except -1 nogil:
    reverse_cigar(&gapped.cigar)
    reverse(&gapped.read, arena)
    reverse(&gapped.reference, arena)
    gapped.margin_before, gapped.margin_after = gapped.margin_after, gapped.margin_before
    gapped.clipped_before, gapped.clipped_after = gapped.clipped_after, gapped.clipped_before
    return 0


cdef int slide_gaps(Gapped* gapped, Arena* arena) except -1 nogil:
    """Move each gap to the leftmost of its best places."""
    cdef Place place = Place(0, gapped.margin_before)
    cdef Cigar result = no_cigar()
    cdef Op* ops = gapped.cigar.ops
    cdef Op* before
    cdef Py_ssize_t index
    cdef int64_t shift
    for index in range(gapped.cigar.count):
        if is_gap(ops[index]) and result.ops[result.count - 1].code == ops[index + 1].code == c"M":
            before = &result.ops[result.count - 1]
            shift = best_shift(
                gapped, place, ops[index], before.length - 1, ops[index + 1].length - 1
            )
            before.length += shift
            ops[index + 1].length -= shift
            place = moved(place, Op(shift, c"M"), 1)
        add_op(&result, ops[index].length, ops[index].code, arena)
        place = moved(place, ops[index], 1)
    gapped.cigar = result
    return 0


cdef int64_t best_shift(
    const Gapped* gapped, Place start, Op gap, int64_t room_left, int64_t room_right
) noexcept nogil:
    cdef Place end = moved(start, gap, 1)
    cdef int64_t offset, gain = 0, best_gain = 0, best = 0
    for offset in range(room_right):
        gain += score_at(gapped, start, offset) - score_at(gapped, end, offset)
        if gain > best_gain:
            best, best_gain = offset + 1, gain
        elif gain < best_gain - GIVE_UP:
            break
    gain = 0
    for offset in range(1, room_left + 1):
        gain += score_at(gapped, end, -offset) - score_at(gapped, start, -offset)
        if gain >= best_gain:
            best, best_gain = -offset, gain
        elif gain < -GIVE_UP:
            break
    return best
