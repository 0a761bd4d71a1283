"""Whether the jump from one anchor to another may be a gap in a record, and on whose word."""

from tagfmt.graph.bubbles cimport Bubbles
from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.model.cigar cimport Interval
from tagfmt.model.seams cimport has_seam_within, primary_part
from tagfmt.projection.anchors cimport (
    end_in_seq, is_in_line, jump_between, jump_in_line, turned_anchor,
)
from tagfmt.projection.realign cimport CLIP, GAP_EXTEND, GAP_OPEN, MATCH
from tagfmt.projection.ways cimport distance_back, has_way


cdef inline bint has_loose_between(const Anchor* anchor, const Anchor* following) noexcept nogil:
    return following.loose_before or following != anchor + 1


cdef inline bint is_stated_intron(const Anchor* anchor, const Anchor* following) noexcept nogil:
    return following.intron_before and following == anchor + 1


cdef inline int64_t bases_skipped(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) noexcept nogil:
    """Of the contig, less those that loose bases may be aligned to."""
    cdef int64_t jump = jump_in_line(anchor, following)
    if jumps.rules.realigns and has_loose_between(anchor, following):
        return jump - (following.start - end_in_seq(anchor))
    return jump


cdef bint is_intron(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) noexcept nogil:
    return is_stated_intron(anchor, following) or (
        bases_skipped(jumps, anchor, following) >= jumps.rules.min_intron
    )


cdef bint can_bridge(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) noexcept nogil:
    """Loose bases cannot be aligned where the graph lacks the contig."""
    cdef int64_t jump = jump_in_line(anchor, following)
    if jump < 0:
        return -jump <= jumps.rules.max_gap
    if is_stated_intron(anchor, following):
        return True
    cdef int64_t end = anchor.position if anchor.reverse else following.position
    return bases_skipped(jumps, anchor, following) <= jumps.rules.max_gap and (
        not (jumps.rules.realigns and has_loose_between(anchor, following))
        or (<ContigIndex>jumps.contigs).knows(anchor.contig, end - jump, end)
        or is_intron(jumps, anchor, following)
    )


cdef bint has_seam(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) noexcept nogil:
    return jumps.alignment.split != NULL and has_seam_within(
        jumps.alignment, Interval(end_in_seq(anchor), following.start)
    )


cdef bint skips_primary(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) noexcept nogil:
    """Whether anchors between the two are all that the aligner's primary has."""
    cdef Interval primary = primary_part(jumps.alignment)
    return following != anchor + 1 and (
        end_in_seq(anchor) <= primary.start < primary.end <= following.start
    )


cdef int64_t rest_of_copy(
    const Jumps* jumps, const Anchor* anchor, const Anchor* stray
) except -2 nogil:
    """How far on from a read's outermost anchor the graph leads back to `anchor`; else -1.

    The bases from one to the other may then be part of an inserted copy.
    """
    cdef bint is_later = stray > anchor
    cdef const Anchor* left = anchor if is_later else stray
    cdef const Anchor* right = stray if is_later else anchor
    if (anchor.is_repeated and stray.is_repeated) or has_seam(jumps, left, right) or (
        is_in_line(left, right) and is_intron(jumps, left, right)
    ):
        return -1
    return distance_back(
        (<Bubbles>jumps.rules.bubbles).leaps,
        anchor[0] if is_later else turned_anchor(anchor[0]),
        stray[0] if is_later else turned_anchor(stray[0]), jumps.rules.max_gap,
    )


cdef int is_believed(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) except -1 nogil:
    """A gap that the read's bases on each side pay for needs nobody's word.

    Any other needs the aligner's. TAG does not say where that held, so there it needs the graph's.
    """
    cdef const Alignment* alignment = jumps.alignment
    if not (alignment.hides_seams or has_seam(jumps, anchor, following)):
        return True
    cdef int64_t jump = jump_in_line(anchor, following)
    cdef int64_t gap = max(jump, following.start - end_in_seq(anchor) - min(jump, 0))
    cdef int64_t cost = GAP_OPEN + GAP_EXTEND * gap - CLIP
    if flank_pays(jumps, anchor, -1, cost) and flank_pays(jumps, following, 1, cost):
        return True
    if not alignment.hides_seams:
        return is_stated_intron(anchor, following)
    if not jumps.rules.realigns or is_intron(jumps, anchor, following):
        return True
    return has_way(
        (<Bubbles>jumps.rules.bubbles).leaps, anchor, following,
        has_loose_between(anchor, following),
    )


cdef bint flank_pays(
    const Jumps* jumps, const Anchor* inner, int outwards, int64_t cost
) noexcept nogil:
    """With the bases from an anchor to the furthest that is collinear with it."""
    cdef const Anchor* last = jumps.anchors.items + (jumps.anchors.count - 1 if outwards > 0 else 0)
    cdef const Anchor* anchor = inner
    while MATCH * (
        max(end_in_seq(anchor), end_in_seq(inner)) - min(anchor.start, inner.start)
    ) < cost:
        if anchor == last or (
            jump_between(anchor, anchor + 1) if outwards > 0 else jump_between(anchor - 1, anchor)
        ) < 0:
            return False
        anchor += outwards
    return True
