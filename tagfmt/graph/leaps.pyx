"""The joins that lead from a place on the contigs to one that is not just ahead. They are few."""

cimport cython
from libc.stdlib cimport qsort

from tagfmt.graph.contig_index cimport ContigIndex, Placement, Visits, holds, position_of, visits_to
from tagfmt.graph.from_joins cimport FEW_BASES
from tagfmt.graph.sides cimport is_end, is_right, offset_of, sequence_of
from tagfmt.io.memory.buffer cimport Bytes, put_raw
from tagfmt.io.memory.span cimport Span, span_of, take_u64


@cython.final
cdef class Leaps(FromJoins):
    def __init__(self, ContigIndex contigs, read_joins):
        stored = contigs.stored
        FromJoins.__init__(self, contigs, read_joins, stored.leaps if stored else None)
        self.has_inner_joins = stored and stored.has_inner_joins

    def joins_contigs(self):
        """Whether any leads from one contig to another, given that they share no sequence."""
        cdef Leap leap
        self.need()
        for leap in self.items[:self.count]:
            if first_visit(self.contigs, leap.side).owner != first_visit(
                self.contigs, leap.other
            ).owner:
                return True
        return False

    cdef const Leap* first_from(self, uint64_t side) except NULL nogil:
        """Or else one from another side."""
        self.need()
        cdef int64_t middle, low = 0, high = self.count
        while low < high:
            middle = (low + high) // 2
            if self.items[middle].side < side:
                low = middle + 1
            else:
                high = middle
        return self.items + low

    cdef int adopt(self, object tables) except -1:
        cdef Span leaps = span_of(tables)
        self.items, self.count = <const Leap*>leaps.data, leaps.size // sizeof(Leap) - 1
        if self.count < 0 or self.items[self.count].side != NO_SIDE:
            self.contigs.sequences.refuse_damage()
        return 0

    cdef object gather(self, Span joins):
        cdef Bytes leaps = Bytes()
        cdef Leap last = Leap(NO_SIDE, NO_SIDE)
        cdef uint64_t a, b
        with nogil:
            while joins.size:
                a, b = take_u64(&joins), take_u64(&joins)
                self.take_join(a, b, &leaps.buffer)
            put_raw(&leaps.buffer, &last, sizeof(Leap))
            qsort(leaps.buffer.data, leaps.buffer.size // sizeof(Leap), sizeof(Leap), compare_leaps)
        return memoryview(leaps)

    cdef int take_join(self, uint64_t a, uint64_t b, Buffer* leaps) except -1 nogil:
        cdef Visits left = visits_to(self.contigs, sequence_of(a))
        cdef Visits entered = visits_to(self.contigs, sequence_of(b))
        cdef Leap both[2]
        if not (is_end(self.contigs.table, a) and is_end(self.contigs.table, b)):
            self.has_inner_joins = True
        if left.count == 0 or entered.count == 0 or (
            left.count == entered.count == 1 and leads_just_ahead(self.contigs, a, b)
        ):
            return 0
        both[0], both[1] = Leap(a, b), Leap(b, a)
        return put_raw(leaps, both, sizeof(both))


cdef inline const Placement* first_visit(ContigIndex contigs, uint64_t side) noexcept nogil:
    return &contigs.placements[visits_to(contigs, sequence_of(side)).numbers[0]]


cdef inline bint leads_just_ahead(ContigIndex contigs, uint64_t a, uint64_t b) noexcept nogil:
    cdef const Placement* left = first_visit(contigs, a)
    cdef const Placement* entered = first_visit(contigs, b)
    cdef bint is_forward = is_right(a) != left.reverse
    cdef int64_t ahead = position_of(entered, offset_of(b), 1) - position_of(left, offset_of(a), 1)
    return (
        left.owner == entered.owner and is_forward == (is_right(b) == entered.reverse)
        and holds(left, offset_of(a)) and holds(entered, offset_of(b))
        and 0 < (ahead if is_forward else -ahead) <= FEW_BASES
    )


cdef int compare_leaps(const void* first, const void* second) noexcept nogil:
    cdef Leap a = (<const Leap*>first)[0], b = (<const Leap*>second)[0]
    return (a.side > b.side) - (a.side < b.side) or (a.other > b.other) - (a.other < b.other)
