"""Where a walk leaves each of its segments, which GAF only implies if they overlap."""

from tagfmt.io.memory.buffer cimport allocate
from tagfmt.io.memory.fail cimport GRAPH_MISFIT, UNCONVERTIBLE_RECORD, fail_as
from tagfmt.io.memory.span cimport nothing
from tagfmt.model.overlaps cimport Links, handle_of, links_between
from tagfmt.model.path cimport part_of, path_length

cdef enum:
    MOST_WAYS = 1 << 16


cdef int trim_walk(
    const SequenceTable* table, Path* whole, int64_t length, Arena* arena
) except -1 nogil:
    """Cut from each of some whole sequences, by index, its overlap with the next.

    Where a link has several, the walk's stated `length` must tell which were taken.
    """
    cdef Py_ssize_t index, count = whole.count - 1
    cdef Links* links = <Links*>allocate(arena, count * sizeof(Links))
    cdef int64_t overlap, way = 0, ways = 1
    for index in range(count):
        links[index] = links_between(
            table, handle_of(whole.steps[index]), handle_of(whole.steps[index + 1])
        )
        ways = min(ways * max(links[index].count, 1), MOST_WAYS + 1)
    if ways > 1:
        way = only_way(links, count, ways, path_length(whole) - length, arena)
    for index in range(count):
        overlap = take_overlap(links[index], &way)
        whole.steps[index] = part_of(whole.steps[index], 0, whole.steps[index].length - overlap)
    if count and 0 <= length != path_length(whole):
        fail_as(
            GRAPH_MISFIT, nothing(),
            "the path is said to have {0} bases, but with each overlap counted once it has {1}; "
            "pass -g with the graph that the reads were aligned to", length, path_length(whole),
        )
    return 0


cdef inline int64_t take_overlap(Links links, int64_t* way) noexcept nogil:
    """A way has a digit for each link, whose base is the number of its overlaps."""
    if links.count == 0:
        return 0
    cdef int64_t digit = way[0] % links.count
    way[0] //= links.count
    return links.items[digit].overlap


cdef int64_t only_way(
    const Links* links, Py_ssize_t count, int64_t ways, int64_t total, Arena* arena
) except -1 nogil:
    """That whose overlaps make a total. Without one, the first."""
    cdef Links* open_links = <Links*>allocate(arena, count * sizeof(Links))
    cdef int64_t way, rest, left, found = 0, fitting = 0
    cdef Py_ssize_t index, open_count = 0
    for index in range(count):
        if links[index].count > 1:
            open_links[open_count] = links[index]
            open_count += 1
        elif links[index].count:
            total -= links[index].items.overlap
    for way in range(ways if ways <= MOST_WAYS else 0):
        rest, left = way, total
        for index in range(open_count):
            left -= take_overlap(open_links[index], &rest)
        if left == 0:
            found, fitting = way, fitting + 1
    if fitting > 1 or ways > MOST_WAYS:
        fail_as(
            UNCONVERTIBLE_RECORD, nothing(),
            "{0} of the path's links have several overlaps, and its length does not tell which "
            "were taken; give each link one, or have the aligner write GAM", open_count,
        )
    return found
