"""The joins that lead from a place on the contigs to one that is not just ahead. They are few."""

cimport cython
from libc.stdint cimport uint32_t
from libc.stdlib cimport qsort

from tagfmt.graph.contig_index cimport ContigIndex, Placement, Visits, holds, position_of, visits_to
from tagfmt.graph.sides cimport end_side, is_right, offset_of, sequence_of, side_at
from tagfmt.io.memory.buffer cimport put_raw
from tagfmt.io.memory.span cimport take_u64
from tagfmt.projection.anchors cimport (
    MOST_VISITS, anchor_at, is_in_line, jump_between, tail_of, turned_anchor,
)
from tagfmt.projection.piece cimport PLACING_BASES

cdef enum:
    LONGEST_INNER_DELETION = 1024  # so any within one of vg's nodes

cdef extern from *:
    uint64_t NO_SIDE "UINT64_MAX"


@cython.final
cdef class Leaps(FromJoins):
    cdef int leads(
        self, const Anchor* anchor, const Anchor* following, bint is_indirect
    ) except -1 nogil:
        """Whether one does. A way through other bases has only to start and end as one could.

        An aligner needs none to delete a few bases of one sequence.
        """
        cdef uint64_t tail = side_after(self.contigs, anchor[0])
        cdef uint64_t head = side_after(self.contigs, turned_anchor(following[0]))
        if sequence_of(tail) == sequence_of(head) and (
            0 <= jump_between(anchor, following) <= LONGEST_INNER_DELETION
        ):
            return True
        if is_indirect and (anchor.is_inferred or self.is_end(tail)) and (
            following.is_inferred or self.is_end(head)
        ):
            return True
        self.need()
        if is_indirect:
            return self.has_inner_joins
        cdef const Leap* leap = self.first_from(tail)
        while leap.side == tail and leap.other != head:
            leap += 1
        return leap.side == tail

    cdef int64_t distance_back(self, Anchor anchor, Anchor stray, int64_t reach) except -2 nogil:
        """On from `stray` to the first that leads to the base after `anchor`; -1 beyond reach."""
        cdef int64_t nearest = reach + 1
        cdef int64_t position = anchor.position + (-1 if anchor.reverse else anchor.length)
        cdef uint64_t entry = side_after(
            self.contigs, anchor_at(anchor.contig, position, not anchor.reverse)
        )
        if entry == NO_SIDE:
            return -1
        self.need()
        cdef const Leap* leap = self.first_from(entry)
        while leap.side == entry:
            nearest = distance_ahead(self.contigs, leap.other, &stray, nearest)
            leap += 1
        return nearest if nearest <= reach else -1

    cdef int gather(self, Span joins) except -1:
        cdef uint64_t a, b
        cdef Leap last = Leap(NO_SIDE, NO_SIDE)
        self.leaps = Bytes()
        with nogil:
            while joins.size:
                a, b = take_u64(&joins), take_u64(&joins)
                if max(sequence_of(a), sequence_of(b)) < self.contigs.table.count:
                    self.take_join(a, b)
            put_raw(&self.leaps.buffer, &last, sizeof(Leap))
            qsort(
                self.leaps.buffer.data, self.leaps.buffer.size // sizeof(Leap), sizeof(Leap),
                compare_leaps,
            )
        return 0

    cdef int take_join(self, uint64_t a, uint64_t b) except -1 nogil:
        cdef Visits left = visits_to(self.contigs, sequence_of(a))
        cdef Visits entered = visits_to(self.contigs, sequence_of(b))
        cdef Anchor anchor, following
        cdef Leap both[2]
        self.has_inner_joins |= not (self.is_end(a) and self.is_end(b))
        if left.count == 0 or entered.count == 0:
            return 0
        if left.count == entered.count == 1:
            anchor = leaving_by(a, &self.contigs.placements[left.numbers[0]])
            following = turned_anchor(leaving_by(b, &self.contigs.placements[entered.numbers[0]]))
            if 0 <= jump_between(&anchor, &following) < PLACING_BASES:
                return 0
        both[0], both[1] = Leap(a, b), Leap(b, a)
        return put_raw(&self.leaps.buffer, both, sizeof(both))

    cdef const Leap* first_from(self, uint64_t side) noexcept nogil:
        """Or else one from another side."""
        cdef const Leap* leaps = <const Leap*>self.leaps.buffer.data
        cdef Py_ssize_t middle, low = 0, high = self.leaps.buffer.size // sizeof(Leap)
        while low < high:
            middle = (low + high) // 2
            if leaps[middle].side < side:
                low = middle + 1
            else:
                high = middle
        return leaps + low

    cdef bint is_end(self, uint64_t side) noexcept nogil:
        return side == end_side(self.contigs.table, sequence_of(side), is_right(side))


cdef int compare_leaps(const void* first, const void* second) noexcept nogil:
    cdef uint64_t a = (<const Leap*>first).side, b = (<const Leap*>second).side
    return (a > b) - (a < b)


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


cdef inline Anchor leaving_by(uint64_t side, const Placement* placement) noexcept nogil:
    """The last base of a read that does; on no contig if the placement lacks it."""
    return anchor_at(
        placement.contig if holds(placement, offset_of(side)) else -1,
        position_of(placement, offset_of(side), 1), is_right(side) == placement.reverse,
    )


cdef int64_t distance_ahead(
    ContigIndex contigs, uint64_t side, const Anchor* anchor, int64_t at_most
) noexcept nogil:
    cdef Visits visits = visits_to(contigs, sequence_of(side))
    cdef Anchor last
    cdef uint32_t number
    for number in visits.numbers[:min(visits.count, MOST_VISITS)]:
        last = leaving_by(side, &contigs.placements[number])
        if is_in_line(anchor, &last) and tail_of(&last) >= tail_of(anchor):
            at_most = min(at_most, tail_of(&last) - tail_of(anchor))
    return at_most
