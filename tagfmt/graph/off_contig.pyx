"""The groups of sequences that are joined to each other and lie on none of some contigs."""

from libc.stdint cimport INT32_MAX, int64_t, uint64_t

from tagfmt.graph.contig_index cimport Placement, Visits, holds, position_of, visits_to
from tagfmt.graph.sides cimport offset_of, sequence_of
from tagfmt.io.memory.buffer cimport Bytes, extend, put_raw
from tagfmt.io.memory.span cimport span_of, take_u64
from tagfmt.model.sequences cimport length_at

cdef enum:
    # While groups are marked, a root has with all bits turned one of these, or else the first
    # position at which its group is joined to the contig.
    UNJOINED = 0x7FFFFFFF
    JOINED_AROUND = UNJOINED - 1

ctypedef struct Wanted:
    int64_t start
    int64_t reach  # the last end of this and of those that start before it

ctypedef struct Marking:
    int32_t* parents
    int32_t contig
    const Wanted* wanted
    Py_ssize_t count
    bint knows_firsts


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


def sequences_between(ContigIndex contigs, joins, ranges):
    """The indexes of those whose group stands in for any of a range, or is in it.

    `ranges` has each (start, end) of the first contig, then those of the second, and so on.
    """
    cdef Bytes room = Bytes(), wanted
    cdef int32_t* parents = group_off_sequences(contigs, span_of(joins), &room.buffer)
    cdef int64_t index
    cdef Marking marking
    cdef Wanted each
    cdef int32_t contig
    for contig, own in enumerate(ranges):
        wanted, each = Bytes(), Wanted(0, 0)
        for start, end in sorted(own):
            each = Wanted(start, max(each.reach, <int64_t>end))
            put_raw(&wanted.buffer, &each, sizeof(Wanted))
        for index in range(contigs.table.count):
            if parents[index] < 0 and (contig == 0 or parents[index] != ~JOINED_AROUND):
                parents[index] = ~UNJOINED
        marking = Marking(parents, contig, <const Wanted*>wanted.buffer.data, len(own), False)
        mark_groups(contigs, span_of(joins), &marking)
        marking.knows_firsts = True
        mark_groups(contigs, span_of(joins), &marking)
    return [
        index for index in range(contigs.table.count)
        if parents[index if parents[index] < 0 else parents[index]] == ~JOINED_AROUND
    ]


cdef int mark_groups(ContigIndex contigs, Span joins, const Marking* marking) except -1 nogil:
    cdef uint64_t a, b
    while joins.size:
        a, b = take_u64(&joins), take_u64(&joins)
        mark_group(contigs, a, b, marking)
        mark_group(contigs, b, a, marking)
    return 0


cdef inline void mark_group(
    ContigIndex contigs, uint64_t off, uint64_t on, const Marking* marking
) noexcept nogil:
    if not is_off(contigs, off) or sequence_of(on) >= contigs.table.count:
        return
    cdef int32_t* root = &marking.parents[root_of(marking.parents, sequence_of(off))]
    cdef Visits visits = visits_to(contigs, sequence_of(on))
    cdef const Placement* placement
    cdef int64_t index, position
    for index in range(visits.count):
        placement = &contigs.placements[visits.numbers[index]]
        if placement.contig != marking.contig or not holds(placement, offset_of(on)):
            continue
        position = position_of(placement, offset_of(on), 1)
        if marking.knows_firsts:
            if ~root[0] < reach_before(marking, position) - 1:
                root[0] = ~JOINED_AROUND
        elif root[0] != ~JOINED_AROUND:
            root[0] = ~min(~root[0], position, JOINED_AROUND - 1)


cdef inline int64_t reach_before(const Marking* marking, int64_t position) noexcept nogil:
    """The last end of the ranges that start before a position."""
    cdef Py_ssize_t low = 0, high = marking.count, middle
    while low < high:
        middle = (low + high) // 2
        if marking.wanted[middle].start < position:
            low = middle + 1
        else:
            high = middle
    return marking.wanted[low - 1].reach if low else 0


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
