"""Where the graph's joins lead from an anchor."""

from libc.stdint cimport uint32_t, uint64_t

from tagfmt.graph.contig_index cimport (
    ContigIndex, Placement, Visits, contig_of, holds, position_of, visits_to,
)
from tagfmt.graph.leaps cimport NO_SIDE, Leap
from tagfmt.graph.sides cimport is_end, is_right, offset_of, sequence_of, side_at
from tagfmt.projection.anchors cimport (
    MOST_VISITS, anchor_at, is_in_line, jump_between, tail_of, turned_anchor,
)

cdef enum:
    LONGEST_INNER_DELETION = 1024  # so any within one of vg's nodes


cdef int has_way(
    Leaps leaps, const Anchor* anchor, const Anchor* following, bint is_indirect
) except -1 nogil:
    """A way through other bases has only to start and end as one could.

    An aligner needs no join to delete a few bases of one sequence.
    """
    cdef uint64_t tail = side_after(leaps.contigs, anchor[0])
    cdef uint64_t head = side_after(leaps.contigs, turned_anchor(following[0]))
    if tail == NO_SIDE or (
        sequence_of(tail) == sequence_of(head)
        and 0 <= jump_between(anchor, following) <= LONGEST_INNER_DELETION
    ):
        return True
    if is_indirect and (anchor.is_inferred or is_end(leaps.contigs.table, tail)) and (
        following.is_inferred or is_end(leaps.contigs.table, head)
    ):
        return True
    cdef const Leap* leap = leaps.first_from(tail)
    while leap.side == tail and leap.other != head:
        leap += 1
    return leaps.has_inner_joins if is_indirect else leap.side == tail


cdef int64_t distance_back(Leaps leaps, Anchor anchor, Anchor stray, int64_t reach) except -2 nogil:
    """On from `stray` to the first join that leads to the base after `anchor`; -1 beyond reach."""
    cdef int64_t position = anchor.position + (-1 if anchor.reverse else anchor.length)
    cdef int64_t nearest = reach + 1
    cdef uint64_t entry = side_after(
        leaps.contigs, anchor_at(anchor.contig, position, not anchor.reverse)
    )
    if entry == NO_SIDE:
        return -1
    cdef const Leap* leap = leaps.first_from(entry)
    while leap.side == entry:
        nearest = distance_ahead(leaps.contigs, leap.other, &stray, nearest)
        leap += 1
    return nearest if nearest <= reach else -1


cdef uint64_t side_after(ContigIndex contigs, Anchor anchor) noexcept nogil:
    """By which a read leaves an anchor."""
    cdef int64_t position = anchor.position + (0 if anchor.reverse else anchor.length - 1)
    cdef const Placement* placement = contigs.search(anchor.contig, max(position, 0))
    if placement == contigs.end_of(anchor.contig) or placement.position > position:
        return NO_SIDE
    cdef int64_t within = position - placement.position
    if placement.reverse:
        within = placement.length - 1 - within
    return side_at(
        placement.sequence, placement.offset + within, anchor.reverse == placement.reverse
    )


cdef int64_t distance_ahead(
    ContigIndex contigs, uint64_t side, const Anchor* anchor, int64_t at_most
) noexcept nogil:
    cdef Visits visits = visits_to(contigs, sequence_of(side))
    cdef const Placement* placement
    cdef Anchor last  # the last base of a read that leaves by the side
    cdef uint32_t number
    for number in visits.numbers[:min(visits.count, MOST_VISITS)]:
        placement = &contigs.placements[number]
        last = anchor_at(
            contig_of(contigs, placement), position_of(placement, offset_of(side), 1),
            is_right(side) == placement.reverse,
        )
        if holds(placement, offset_of(side)) and is_in_line(anchor, &last) and (
            tail_of(&last) >= tail_of(anchor)
        ):
            at_most = min(at_most, tail_of(&last) - tail_of(anchor))
    return at_most
