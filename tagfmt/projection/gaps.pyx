"""Putting gaps where a linear aligner would, so that callers see each indel in one place.

A graph spells a difference in its own way: as several small variants for one indel, or at either
end of a repeat.
"""

from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport Span, part
from tagfmt.model.cigar cimport Cigar, Op, add_op, no_cigar
from tagfmt.projection.gapped cimport GIVE_UP, Place, is_gap, moved, score_at
from tagfmt.projection.realign cimport LONG_ALLELE, align_between, align_dearly

cdef enum:
    NEAR = 16  # gaps this close are realigned together, with as many bases on either side


cdef int settle_gaps(Gapped* gapped, Buffer* workspace) except -1 nogil:
    realign_clusters(gapped, workspace)
    return slide_gaps(gapped, workspace.arena)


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
    cdef int64_t inserted = 0, deleted = 0, drift = 0
    for op in gapped.cigar.ops[first:end]:
        stop = moved(stop, op, 1)
        drift = max(drift, llabs(stop.read - start.read - (stop.reference - start.reference)))
        inserted = max(inserted, op.length * (op.code == c"I"))
        deleted = max(deleted, op.length * (op.code == c"D"))
    if min(inserted, deleted) >= LONG_ALLELE:  # which has been found unlike what it replaces
        return False
    before.length -= lead.length
    cdef Span read = part(gapped.read, start.read, stop.read)
    cdef Span reference = part(gapped.reference, start.reference, stop.reference)
    if not (
        align_dearly(read, reference, drift, result, workspace) if gapped.is_long_read
        else align_between(read, reference, result, workspace)
    ):
        before.length += lead.length
        return False
    following.length -= trail.length
    place[0] = stop
    return True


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
