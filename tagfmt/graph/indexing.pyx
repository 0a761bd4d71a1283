"""Making the arrays of a ContigIndex."""

from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memset

from tagfmt.graph.placements cimport Extent, Placement, end_position
from tagfmt.io.memory.buffer cimport Buffer, Bytes, extend, put_raw, put_u32
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.span cimport Span, span_of, take_u32
from tagfmt.model.sequences cimport SequenceTable, length_at

from tagfmt.errors import DataError
from tagfmt.graph.stored import IndexArrays

cdef enum:
    PLACEMENTS_PER_SHORTCUT = 8


cdef object index_arrays(Sequences sequences, list contigs, bint both_ways):
    walks = [contig.walks if contig else () for contig in contigs]
    steps = sum([len(walk.steps) // 4 for each in walks for walk in each])
    if steps >= 1 << 32:
        raise DataError("the chosen contigs have over 2^32 steps; choose fewer")
    cdef Bytes placements = Bytes((steps + 1) * sizeof(Placement)), extents = Bytes()
    cdef Bytes shortcuts = Bytes(), visits = Bytes(), visit_starts = Bytes()
    cdef Extent extent
    for owner, each in enumerate(walks):
        first = placements.buffer.size // sizeof(Placement)
        length = min(contigs[owner].length, MAX_LENGTH) if contigs[owner] else 0
        extent = Extent(first, first, 0, 0, 0, length, 0, owner, 0, True, 0)
        for walk in each:
            add_walk(&sequences.table, walk, &extent, &placements.buffer)
        add_shortcuts(<const Placement*>placements.buffer.data, &extent, &shortcuts.buffer)
        put_raw(&extents.buffer, &extent, sizeof(Extent))
    if both_ways:
        list_visits(sequences.table.count, &placements.buffer, &visits.buffer, &visit_starts.buffer)
    memset(extend(&placements.buffer, sizeof(Placement)), 0, sizeof(Placement))
    return IndexArrays(*map(memoryview, (placements, extents, shortcuts, visits, visit_starts)))


cdef int add_walk(
    const SequenceTable* table, object walk, Extent* extent, Buffer* placements
) except -1:
    cdef Span steps = span_of(walk.steps), ranges = span_of(walk.ranges or b"")
    cdef Placement placement = Placement(0, 0, 0, 0, extent.owner, False)
    cdef int64_t start = walk.start, position = start, reached = start
    cdef uint32_t step
    if extent.end > extent.first:
        reached = end_position(<const Placement*>placements.data + extent.end - 1)
    else:
        extent.origin = start
    cdef bint fits = start >= reached
    with nogil:
        while steps.size and fits:
            step = take_u32(&steps)
            placement.position, placement.sequence = position, step >> 1
            placement.reverse = step & 1
            fits = placement.sequence < table.count and take_range(
                &ranges, length_at(table, placement.sequence), &placement
            )
            position += placement.length
            if placement.length:
                put_raw(placements, &placement, sizeof(Placement))
    if not fits or position > extent.length:
        raise DataError("a contig runs outside its graph, or past the limit of 2^31 bases")
    extent.end = placements.size // sizeof(Placement)
    extent.covered += position - start
    extent.is_unbroken &= start == reached or position == start
    return 0


cdef inline bint take_range(Span* ranges, int64_t whole, Placement* placement) noexcept nogil:
    if ranges.size:
        placement.offset, placement.length = take_u32(ranges), take_u32(ranges)
    else:
        placement.offset, placement.length = 0, whole
    return <int64_t>placement.offset + placement.length <= whole


cdef int add_shortcuts(const Placement* placements, Extent* extent, Buffer* shortcuts) except -1:
    cdef int64_t entry, span = 0, number = extent.first
    if extent.end > extent.first:
        span = end_position(&placements[extent.end - 1]) - extent.origin
    while span >> extent.shift > (extent.end - extent.first) // PLACEMENTS_PER_SHORTCUT:
        extent.shift += 1
    extent.shortcuts, extent.shortcut_count = shortcuts.size // 4, (span >> extent.shift) + 1
    for entry in range(extent.shortcut_count + 1):
        while number < extent.end and (
            end_position(&placements[number]) <= extent.origin + (entry << extent.shift)
        ):
            number += 1
        put_u32(shortcuts, number)
    return 0


cdef int list_visits(
    int64_t sequences, const Buffer* listed, Buffer* visits, Buffer* starts
) except -1 nogil:
    """A counting sort of the placements by sequence."""
    cdef const Placement* placements = <const Placement*>listed.data
    cdef Py_ssize_t number, count = listed.size // sizeof(Placement), size = 4 * (sequences + 2)
    cdef uint32_t* ends = <uint32_t*>memset(extend(starts, size), 0, size)
    cdef uint32_t* numbers = <uint32_t*>extend(visits, 4 * count)
    for number in range(count):
        ends[placements[number].sequence + 2] += 1
    for number in range(sequences):
        ends[number + 2] += ends[number + 1]
    for number in range(count):
        numbers[ends[placements[number].sequence + 1]] = number
        ends[placements[number].sequence + 1] += 1
    return 0
