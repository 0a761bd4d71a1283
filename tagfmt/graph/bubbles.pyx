"""What the sequences off the contigs stand in for.

A bubble is a group of such sequences that are joined to each other. It replaces the stretch of a
contig between the outermost places that it is joined to.
"""

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX

from tagfmt.graph.contig_index cimport (
    ContigIndex, Placement, Visits, passes_over, position_of, visits_to,
)
from tagfmt.graph.from_joins cimport FEW_BASES
from tagfmt.graph.sides cimport offset_of, sequence_of
from tagfmt.io.memory.buffer cimport Bytes, extend, put_raw
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport Span, span_of, take_u64
from tagfmt.model.sequences cimport index_of, length_at

from tagfmt.graph.stored import BubbleArrays

cdef enum:
    # Any other code has, with all bits turned, one and twice the number of the bubble's first
    # Reach, plus one if it is small. Codes are negative so as to take the place of `parents`.
    NO_BUBBLE = -1
    BLOCK_SEQUENCES = 4096

ctypedef struct Wanted:
    int64_t start
    int64_t furthest  # the last end of this and of those that start before it


@cython.final
cdef class Bubbles(FromJoins):
    """Most bubbles have few bases. Projection needs none of those, and so spares their memory."""

    def __init__(self, ContigIndex contigs, read_joins, keeps_small=False):
        FromJoins.__init__(self, contigs, read_joins, contigs.stored and contigs.stored.bubbles)
        self.leaps, self.keeps_small = Leaps(contigs, read_joins), keeps_small

    cdef int find(self, int64_t sequence, Reach* found) except -1 nogil:
        """Tell whether the sequence with an ID is in a bubble that is not small, on one contig.

        The `owner` is then that contig's number in the index.
        """
        self.need()
        cdef int64_t index = index_of(self.contigs.table, sequence)
        cdef int32_t code = self.codes[index] if index >= 0 else NO_BUBBLE
        cdef const Reach* reach = self.reach_at(first_reach(code))
        if reach == NULL or reach.next >= 0 or is_small(code):
            return False
        found[0], found.owner = reach[0], self.contigs.numbers[reach.owner]
        return found.owner >= 0

    def between(self, ranges):
        """The indexes of the sequences whose bubble stands in for any of a range, or is in it.

        `ranges` has each (start, end) of the first contig, then those of the second, and so on.
        """
        cdef Bytes wanted = list_wanted(self.contigs, ranges)
        cdef int64_t block, index, count = self.contigs.table.count
        cdef const Reach* reach
        self.need()
        found = []
        for block in range(count // BLOCK_SEQUENCES + 1):
            if not is_wanted(self.blocks[block], &wanted.buffer):
                continue
            for index in range(block * BLOCK_SEQUENCES, min((block + 1) * BLOCK_SEQUENCES, count)):
                reach = self.reach_at(first_reach(self.codes[index]))
                while reach and not is_wanted(places_of(reach), &wanted.buffer):
                    reach = self.reach_at(reach.next)
                if reach:
                    found.append(index)
        self.contigs.check()
        return found

    def joins_contigs(self):
        cdef Reach reach
        self.need()
        for reach in self.reaches[:self.reach_count]:
            if reach.next >= 0:
                return True
        return False

    cdef const Reach* reach_at(self, int64_t number) noexcept nogil:
        if number < 0:
            return NULL
        cdef const Reach* reach = self.reaches + min(number, self.reach_count - 1)
        if number >= self.reach_count or reach.owner >= self.contigs.owner_count or (
            0 <= reach.next <= number or not 0 <= reach.first <= reach.last < INT32_MAX
        ):
            self.contigs.is_damaged = True
            return NULL
        return reach if reach.owner >= 0 else NULL

    cdef int adopt(self, object tables) except -1:
        cdef Span codes = span_of(tables.codes), reaches = span_of(tables.reaches)
        cdef Span blocks = span_of(tables.blocks)
        cdef int64_t count = self.contigs.table.count
        self.codes, self.blocks = <const int32_t*>codes.data, <const Places*>blocks.data
        self.reaches, self.reach_count = <const Reach*>reaches.data, reaches.size // sizeof(Reach)
        if codes.size != 4 * count or blocks.size // sizeof(Places) <= count // BLOCK_SEQUENCES:
            self.contigs.sequences.refuse_damage()
        return 0

    cdef object gather(self, Span joins):
        cdef Bytes codes = Bytes(), reaches = Bytes(), blocks = Bytes()
        cdef int32_t* parents
        cdef uint64_t a, b
        with nogil:
            parents = group_off_sequences(self.contigs, joins, &codes.buffer)
            self.number_roots(parents, &reaches.buffer)
            while joins.size:
                a, b = take_u64(&joins), take_u64(&joins)
                self.attach(parents, a, b, &reaches.buffer)
                self.attach(parents, b, a, &reaches.buffer)
            self.codes, self.reaches = parents, <const Reach*>reaches.buffer.data
            self.reach_count = reaches.buffer.size // sizeof(Reach)
            self.sum_up_blocks(&blocks.buffer)
        return BubbleArrays(*map(memoryview, (codes, reaches, blocks)))

    cdef int number_roots(self, int32_t* parents, Buffer* reaches) except -1 nogil:
        """Turn `parents` into codes."""
        cdef Reach none = Reach(-1, 0, 0, -1)
        cdef int64_t index, count = 0
        cdef bint has_few
        for index in range(self.contigs.table.count):
            if parents[index] >= 0:
                continue
            has_few = -parents[index] < FEW_BASES
            if (has_few and not self.keeps_small) or visits_to(self.contigs, index).count:
                parents[index] = NO_BUBBLE
            elif count < INT32_MAX // 4:
                put_raw(reaches, &none, sizeof(Reach))
                parents[index], count = ~(1 + 2 * count + has_few), count + 1
            else:
                fail("the graph has over {0} alleles off the contigs, which is the limit", count)
        for index in range(self.contigs.table.count):
            if parents[index] >= 0:
                parents[index] = parents[parents[index]]
        return 0

    cdef int attach(
        self, const int32_t* codes, uint64_t off, uint64_t on, Buffer* reaches
    ) except -1 nogil:
        if sequence_of(off) >= self.contigs.table.count or codes[sequence_of(off)] == NO_BUBBLE:
            return 0
        cdef Visits visits = visits_to(self.contigs, sequence_of(on))
        cdef const Placement* placement
        cdef Py_ssize_t index
        for index in range(visits.count):
            placement = &self.contigs.placements[visits.numbers[index]]
            if passes_over(self.contigs.table, placement, offset_of(on)):
                reach_out(
                    reaches, first_reach(codes[sequence_of(off)]), placement.owner,
                    position_of(placement, offset_of(on), 1),
                )
        return 0

    cdef int sum_up_blocks(self, Buffer* blocks) except -1 nogil:
        """Sequences with near IDs mostly lie near each other, so a region takes few blocks."""
        cdef int64_t block, index, count = self.contigs.table.count
        cdef const Reach* reach
        cdef Places own, whole
        for block in range(count // BLOCK_SEQUENCES + 1):
            whole = Places(INT64_MAX, -1)
            for index in range(block * BLOCK_SEQUENCES, min((block + 1) * BLOCK_SEQUENCES, count)):
                reach = self.reach_at(first_reach(self.codes[index]))
                while reach:
                    own, reach = places_of(reach), self.reach_at(reach.next)
                    whole = Places(min(whole.first, own.first), max(whole.last, own.last))
            put_raw(blocks, &whole, sizeof(Places))
        return 0


cdef inline int64_t first_reach(int32_t code) noexcept nogil:
    return (<int64_t>~code - 1) >> 1


cdef inline bint is_small(int32_t code) noexcept nogil:
    return not ~code & 1


cdef inline Places places_of(const Reach* reach) noexcept nogil:
    cdef int64_t origin = <int64_t>reach.owner << 32
    return Places(origin + reach.first, origin + reach.last)


cdef int reach_out(
    Buffer* reaches, int64_t number, int32_t owner, int32_t position
) except -1 nogil:
    cdef Reach* reach = <Reach*>reaches.data + number
    cdef Reach new = Reach(owner, position, position, -1)
    while reach.owner != owner and reach.next >= 0:
        reach = <Reach*>reaches.data + reach.next
    if reach.owner < 0:
        reach[0] = new
    elif reach.owner == owner:
        reach.first, reach.last = min(reach.first, position), max(reach.last, position)
    else:
        reach.next = reaches.size // sizeof(Reach)
        put_raw(reaches, &new, sizeof(Reach))
    return 0


cdef Bytes list_wanted(ContigIndex contigs, ranges):
    cdef Bytes wanted = Bytes()
    cdef Wanted each = Wanted(0, 0)
    origins = [<int64_t>contigs.extents[contig].owner << 32 for contig in range(contigs.count)]
    for start, end in sorted([
        (origin + min(start, INT32_MAX), origin + min(end, INT32_MAX))
        for origin, own in zip(origins, ranges) for start, end in own if origin >= 0
    ]):
        each = Wanted(start, max(each.furthest, <int64_t>end))
        put_raw(&wanted.buffer, &each, sizeof(Wanted))
    return wanted


cdef bint is_wanted(Places places, const Buffer* listed) noexcept nogil:
    """Whether a range starts before the last place, and has a base after the first."""
    cdef const Wanted* wanted = <const Wanted*>listed.data
    cdef Py_ssize_t middle, low = 0, high = listed.size // sizeof(Wanted)
    while low < high:
        middle = (low + high) // 2
        if wanted[middle].start < places.last:
            low = middle + 1
        else:
            high = middle
    return low > 0 and places.first < wanted[low - 1].furthest - 1


cdef int32_t* group_off_sequences(ContigIndex contigs, Span joins, Buffer* room) except NULL nogil:
    """For each sequence, the index of its group's root; for a root, minus the group's bases."""
    cdef int64_t index, count = contigs.table.count
    cdef int32_t* parents = <int32_t*>extend(room, 4 * count)
    cdef uint64_t a, b
    for index in range(count):
        parents[index] = -max(length_at(contigs.table, index), 1)
    while joins.size:
        a, b = take_u64(&joins), take_u64(&joins)
        if is_off(contigs, a) and is_off(contigs, b):
            unite(parents, sequence_of(a), sequence_of(b))
    for index in range(count):
        if parents[index] >= 0:
            parents[index] = root_of(parents, index)
    return parents


cdef inline bint is_off(ContigIndex contigs, uint64_t side) noexcept nogil:
    return sequence_of(side) < contigs.table.count and visits_to(
        contigs, sequence_of(side)
    ).count == 0


cdef int32_t root_of(int32_t* parents, int32_t index) noexcept nogil:
    while parents[index] >= 0:
        if parents[parents[index]] >= 0:
            parents[index] = parents[parents[index]]
        index = parents[index]
    return index


cdef void unite(int32_t* parents, int32_t a, int32_t b) noexcept nogil:
    a, b = root_of(parents, a), root_of(parents, b)
    if parents[a] > parents[b]:
        a, b = b, a
    if a != b:
        parents[a], parents[b] = max(<int64_t>parents[a] + parents[b], -INT32_MAX), a
