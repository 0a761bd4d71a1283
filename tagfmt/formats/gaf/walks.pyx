"""Cutting an alignment into walks along the graph's joins, with deletions for its jumps.

A jump between two of the aligner's own alignments is no deletion.
"""

from libc.stdint cimport uint32_t

from tagfmt.graph.adjacency cimport MOST_EXPLORED, Route
from tagfmt.io.memory.buffer cimport doubled
from tagfmt.model.cigar cimport Interval, Op, add_op, is_aligned, is_in_seq, no_cigar
from tagfmt.model.overlaps cimport (
    Links, are_copies_alike, handle_of, lead_in, lead_out, links_between, longest_within,
    whole_step,
)
from tagfmt.model.path cimport Step, Walker, append_step, next_stretch, no_path, part_of, walk
from tagfmt.model.seams cimport has_seam_within
from tagfmt.model.sequences cimport Link, SequenceTable, index_of, length_at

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


cdef int add_sequence(
    Walk* current, uint32_t handle, const SequenceTable* table, Arena* arena
) except -1 nogil:
    cdef Step whole = whole_step(table, handle)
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
    started[0] = Walk(no_path(), 0, path_start, path_start, start, start, no_cigar(), False)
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
    elif table.link_count:
        if not go_over_overlaps(current, stretch, graph, max_gap, arena):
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


cdef int go_over_overlaps(
    Walk* current, Step stretch, Adjacency graph, int64_t max_gap, Arena* arena
) except -1 nogil:
    """Add the sequences up to a stretch's, or tell that no line could."""
    cdef const SequenceTable* table = &graph.sequences.table
    cdef uint32_t source = handle_of(current.sequences.steps[current.sequences.count - 1])
    cdef const Link* taken[MOST_EXPLORED]
    cdef const Link* link
    cdef Route route
    cdef Step* last
    if not graph.find_route(source, handle_of(stretch), LONGEST_DETOUR, &route):
        return False
    route.handles[route.count] = handle_of(stretch)
    route.count += 1
    if not 0 <= choose_links(table, current, stretch, &route, taken) <= max_gap:
        return False
    if not keeps_bases(table, current.length - current.path_end, taken, route.count):
        return False
    for link in taken[:route.count]:
        last = &current.sequences.steps[current.sequences.count - 1]
        last[0] = part_of(last[0], 0, last.length - link.overlap)
        current.length -= link.overlap
        add_sequence(current, link.target, table, arena)
    return True


cdef int64_t choose_links(
    const SequenceTable* table, Walk* current, Step stretch, const Route* route, const Link** taken
) noexcept nogil:
    """Returns how many bases they delete, which is negative if they cannot be taken."""
    cdef uint32_t source = handle_of(current.sequences.steps[current.sequences.count - 1])
    cdef int64_t deleted = current.length - current.path_end - stretch.length
    cdef Links links, choices = Links(NULL, 0)
    cdef int index, choosing = -1
    for index in range(route.count):
        links = links_between(table, source, route.handles[index])
        if links.count == 0 or (links.count > 1 and (current.has_choice or choices.count)):
            return -1
        source, taken[index] = route.handles[index], links.items
        deleted += length_at(table, source >> 1) - (links.items.overlap if links.count == 1 else 0)
        if links.count > 1:
            choices, choosing = links, index
    deleted -= lead_out(stretch, table)
    if choices.count == 0:
        return deleted
    taken[choosing], current.has_choice = longest_within(choices, deleted), True
    return deleted - taken[choosing].overlap if taken[choosing] else -1


cdef bint keeps_bases(
    const SequenceTable* table, int64_t unused, const Link** taken, int count
) noexcept nogil:
    """A line has only the later copy of an overlap. A read on the earlier needs the two alike."""
    cdef const Link* link
    for link in taken[:count]:
        if link.overlap > unused and not are_copies_alike(table, link):
            return False
        unused += length_at(table, link.target >> 1) - link.overlap
    return True
