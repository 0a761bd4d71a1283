"""Cutting an alignment into walks along the graph's joins, with deletions for its jumps.

A jump between two of the aligner's own alignments is no deletion.
"""

from libc.stdint cimport uint32_t

from tagfmt.graph.adjacency cimport Route
from tagfmt.io.memory.buffer cimport doubled
from tagfmt.model.cigar cimport Interval, Op, add_op, is_aligned, is_in_seq, no_cigar
from tagfmt.model.path cimport Step, Walker, append_step, next_stretch, no_path, walk
from tagfmt.model.seams cimport has_seam_within
from tagfmt.model.sequences cimport SequenceTable, index_of, length_at

cdef enum:
    LONGEST_DETOUR = 1000  # bases in whole sequences that a deletion may pass through


cdef int find_walks(
    const Alignment* alignment, Adjacency graph, int64_t max_gap, Walks* walks, Arena* arena
) except -1 nogil:
    cdef Walker walker = walk(&alignment.path)
    cdef int64_t allowed, position = 0
    cdef Step stretch
    cdef Walk* current
    cdef Op op
    walks[0] = Walks(NULL, 0, 0)
    for op in alignment.cigar.ops[:alignment.cigar.count]:
        while is_aligned(op.code) and op.length:
            stretch = next_stretch(&walker, op.length)
            stretch.sequence = index_of(&graph.sequences.table, stretch.sequence)
            current = &walks.items[walks.count - 1] if walks.count else NULL
            allowed = 0 if current and has_seam_within(
                alignment, Interval(current.end, position)
            ) else max_gap
            if not (current and go_on(current, stretch, position, graph, allowed, arena)):
                current = start_walk(walks, stretch, position, &graph.sequences.table, arena)
            add_op(&current.cigar, stretch.length, op.code, arena)
            position += stretch.length
            op.length -= stretch.length
            current.end, current.path_end = position, current.path_end + stretch.length
        position += op.length if is_in_seq(op.code) else 0
    return reach_to(&walks.items[walks.count - 1], position, arena)


cdef int reach_to(Walk* current, int64_t position, Arena* arena) except -1 nogil:
    """Take in the read's unaligned bases, as an insertion."""
    add_op(&current.cigar, position - current.end, c"I", arena)
    current.end = position
    return 0


cdef inline int64_t lead_in(Step stretch, const SequenceTable* table) noexcept nogil:
    """The bases of its sequence that come before a stretch, in the direction it runs."""
    if stretch.reverse:
        return length_at(table, stretch.sequence) - stretch.offset - stretch.length
    return stretch.offset


cdef inline uint32_t handle_of(Step step) noexcept nogil:
    return 2 * step.sequence + step.reverse


cdef int add_sequence(
    Walk* current, uint32_t handle, const SequenceTable* table, Arena* arena
) except -1 nogil:
    cdef Step whole = Step(handle >> 1, 0, length_at(table, handle >> 1), handle & 1)
    current.length += whole.length
    return append_step(&current.sequences, whole, arena)


cdef Walk* start_walk(
    Walks* walks, Step stretch, int64_t position, const SequenceTable* table, Arena* arena
) except NULL nogil:
    if walks.count == walks.capacity:
        walks.items = <Walk*>doubled(arena, walks.items, &walks.capacity, sizeof(Walk))
    cdef Walk* started = &walks.items[walks.count]
    cdef int64_t path_start = lead_in(stretch, table)
    cdef int64_t start = position if walks.count else 0
    started[0] = Walk(no_path(), 0, path_start, path_start, start, start, no_cigar())
    reach_to(started - 1 if walks.count else started, position, arena)
    walks.count += 1
    add_sequence(started, handle_of(stretch), table, arena)
    return started


cdef int go_on(
    Walk* current, Step stretch, int64_t position, Adjacency graph, int64_t max_gap, Arena* arena
) except -1 nogil:
    """Take a walk up to the start of a stretch, and tell whether the graph allows that."""
    cdef const SequenceTable* table = &graph.sequences.table
    cdef Step last = current.sequences.steps[current.sequences.count - 1]
    cdef int64_t ahead = current.length - current.path_end + lead_in(stretch, table)
    cdef uint32_t handle
    cdef Route route
    if handle_of(last) == handle_of(stretch) and ahead >= last.length:
        if ahead - last.length > max_gap:
            return False
    elif ahead <= max_gap and graph.find_route(
        handle_of(last), handle_of(stretch), min(LONGEST_DETOUR, max_gap - ahead), &route
    ):
        for handle in route.handles[:route.count]:
            add_sequence(current, handle, table, arena)
        add_sequence(current, handle_of(stretch), table, arena)
    else:
        return False
    cdef int64_t last_start = current.length - length_at(table, stretch.sequence)
    cdef int64_t reached = last_start + lead_in(stretch, table)
    reach_to(current, position, arena)
    add_op(&current.cigar, reached - current.path_end, c"D", arena)
    current.path_end = reached
    return True
