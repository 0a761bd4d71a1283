"""The groups of sequences that are joined to each other and lie on none of some contigs."""

from libc.stdint cimport INT32_MAX, int64_t, uint64_t

from tagfmt.graph.contig_index cimport Placement, Visits, holds, position_of, visits_to
from tagfmt.graph.sides cimport offset_of, sequence_of
from tagfmt.io.memory.buffer cimport Bytes, extend
from tagfmt.io.memory.span cimport span_of, take_u64
from tagfmt.model.sequences cimport length_at

cdef enum:
    JOINED_BEFORE_END = 1
    JOINED_AFTER_START = 2
    JOINED_AROUND = 3


cdef int32_t* group_off_sequences(ContigIndex contigs, Span joins, Buffer* room) except NULL nogil:
    """For each sequence, the index of its group's root; for a root, minus the group's bases."""
    cdef int64_t index, count = contigs.table.count
    cdef int32_t* parents = <int32_t*>extend(room, 4 * count + 4)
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


def sequences_between(ContigIndex contigs, joins, stretches):
    """The indexes of those whose group stands in for any of a (contig, start, end), or is in it."""
    cdef Bytes room = Bytes()
    cdef int32_t* parents = group_off_sequences(contigs, span_of(joins), &room.buffer)
    cdef int64_t index
    cdef uint64_t a, b
    cdef Span rest
    cdef int64_t start, end
    cdef int32_t contig
    for number, (contig, start, end) in enumerate(stretches):
        for index in range(contigs.table.count):  # a root now has its marks, with all bits turned
            if parents[index] < 0 and (number == 0 or parents[index] != ~JOINED_AROUND):
                parents[index] = ~0
        rest = span_of(joins)
        while rest.size:
            a, b = take_u64(&rest), take_u64(&rest)
            mark_group(contigs, parents, a, b, contig, start, end)
            mark_group(contigs, parents, b, a, contig, start, end)
    return [
        index for index in range(contigs.table.count)
        if parents[index if parents[index] < 0 else parents[index]] == ~JOINED_AROUND
    ]


cdef inline void mark_group(
    ContigIndex contigs, int32_t* parents, uint64_t off, uint64_t on, int32_t contig, int64_t start,
    int64_t end,
) noexcept nogil:
    if not is_off(contigs, off) or sequence_of(on) >= contigs.table.count:
        return
    cdef int32_t* root = &parents[root_of(parents, sequence_of(off))]
    cdef Visits visits = visits_to(contigs, sequence_of(on))
    cdef const Placement* placement
    cdef int64_t index, position
    for index in range(visits.count):
        placement = &contigs.placements[visits.numbers[index]]
        if placement.contig == contig and holds(placement, offset_of(on)):
            position = position_of(placement, offset_of(on), 1)
            root[0] &= ~(
                JOINED_BEFORE_END * (position < end - 1) | JOINED_AFTER_START * (position > start)
            )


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
