"""Where else the graph has a path's bases, as those of an overlap are in both of its sequences."""

from tagfmt.io.memory.buffer cimport Scratch, doubled, reset
from tagfmt.model.overlaps cimport (
    Links, handle_of, lead_in, lead_out, links_from, links_to, longest_within, whole_step,
)
from tagfmt.model.path cimport append_step, no_path, part_of
from tagfmt.model.sequences cimport Link, Sequences, id_at, index_of, overruns

cdef enum:
    MOST_COPIES = 1024  # of one base, which bounds the work in a tangle
    MOST_COMPARED = 128


def passed_copies(Sequences sequences, steps):
    """Each as its start along the path, and an (ID, offset, length, is_reverse) like the steps."""
    cdef Scratch scratch = Scratch()
    cdef Path path = no_path()
    cdef Copies found
    cdef Copy copy
    for sequence, offset, length, is_reverse in steps:
        append_step(&path, Step(sequence, offset, length, is_reverse), &scratch.arena)
    find_passed_copies(&sequences.table, &path, &found, &scratch.arena)
    return [
        (copy.start, (
            id_at(&sequences.table, copy.step.sequence), copy.step.offset, copy.step.length,
            copy.step.reverse,
        ))
        for copy in found.items[:found.count]
    ]


def with_all_copies(Sequences sequences, intervals):
    """Some (ID, start, end), and then their copies; None if one has too many to find."""
    cdef const SequenceTable* table = &sequences.table
    cdef Scratch scratch = Scratch()
    cdef Copies found
    cdef Copy copy
    result = list(intervals)
    for sequence, start, end in intervals:
        if (index := sequences.index(sequence)) is None:
            continue
        start, end = max(min(start, end - 1), 0), min(end, sequences.length(index))
        if start >= end:
            continue
        reset(&scratch.arena)
        if not find_all_copies(
            table, Step(sequence, start, end - start, False), MOST_COPIES, &found, &scratch.arena
        ):
            return None
        for copy in found.items[:found.count]:
            start = copy.step.offset
            result.append((id_at(table, copy.step.sequence), start, start + copy.step.length))
    return result


cdef int find_passed_copies(
    const SequenceTable* table, const Path* path, Copies* found, Arena* arena
) except -1 nogil:
    """Those in the sequences that the read must have passed, and so in no other arm of a fork."""
    cdef Copies own = Copies(NULL, 0, 0)
    cdef int64_t start = 0
    cdef Step step
    found[0] = own
    for step in path.steps[:path.count]:
        step.sequence = index_of(table, step.sequence)
        if step.sequence < 0 or overruns(table, step.sequence, step):
            return 0
        add_copy(&own, Copy(step, start), arena)
        start += step.length
    for _ in range(2):
        add_copies_ahead(table, &own, found, arena)
        turn_copies(&own)
        turn_copies(found)
    return 0


cdef int add_copies_ahead(
    const SequenceTable* table, const Copies* own, Copies* found, Arena* arena
) except -1 nogil:
    cdef Py_ssize_t index, passed, leaving = 0
    cdef const Link* link
    cdef Copy copy
    for index in range(own.count):
        copy = own.items[index]
        passed = leaving = last_of_visit(table, own, max(index, leaving))
        for _ in range(MOST_COPIES):
            link = link_taken(table, handle_of(copy.step), own, passed)
            if link == NULL or not cross_link(table, link, &copy):
                break
            add_copy(found, copy, arena)
            if passed + 1 < own.count and handle_of(own.items[passed + 1].step) == link.target:
                passed = last_of_visit(table, own, passed + 1)
    return 0


cdef Py_ssize_t last_of_visit(
    const SequenceTable* table, const Copies* own, Py_ssize_t index
) noexcept nogil:
    """Deletions cut one visit to a sequence into several steps."""
    cdef Step step, following
    while index + 1 < own.count:
        step, following = own.items[index].step, own.items[index + 1].step
        if handle_of(step) != handle_of(following) or (
            lead_in(following, table) < lead_in(step, table) + step.length
        ):
            break
        index += 1
    return index


cdef const Link* link_taken(
    const SequenceTable* table, int64_t source, const Copies* own, Py_ssize_t passed
) noexcept nogil:
    """That to the step after the one `passed`; or else to a handle's only neighbour, if any."""
    cdef Links links = links_from(table, source)
    cdef const Link* link = NULL
    cdef Step step, following
    if passed + 1 < own.count:
        step, following = own.items[passed].step, own.items[passed + 1].step
        link = longest_within(
            links_to(links, handle_of(following)), lead_out(step, table) + lead_in(following, table)
        )
    if link == NULL and links.count and links.items.target == links.items[links.count - 1].target:
        return links.items  # of several overlaps, the shortest is the surest
    return link


cdef int64_t count_copied(
    const SequenceTable* table, Step step, Step other, Arena* arena
) except -1 nogil:
    """How many of a step's bases are copies of those at the same places in one as long."""
    cdef int64_t most = 0
    cdef Copies found
    cdef Copy copy
    other.sequence = index_of(table, other.sequence)
    find_all_copies(table, step, MOST_COMPARED, &found, arena)
    for copy in found.items[:found.count]:
        if is_part_of(copy, Copy(other, 0)):
            most = max(most, copy.step.length)
    return most


cdef int find_all_copies(
    const SequenceTable* table, Step step, Py_ssize_t most, Copies* found, Arena* arena
) except -1 nogil:
    """The step, its copies, theirs and so on. Tell whether there were no more than `most`."""
    cdef Py_ssize_t index = 0
    found[0], step.sequence = Copies(NULL, 0, 0), index_of(table, step.sequence)
    add_copy(found, Copy(step, 0), arena)
    while index < found.count <= most:
        add_next_copies(table, found.items[index], False, found, arena)
        add_next_copies(table, found.items[index], True, found, arena)
        index += 1
    return found.count <= most


cdef int add_next_copies(
    const SequenceTable* table, Copy origin, bint is_behind, Copies* found, Arena* arena
) except -1 nogil:
    cdef Copy copy
    origin = turned_copy(origin) if is_behind else origin
    cdef Links links = links_from(table, handle_of(origin.step))
    cdef Py_ssize_t index
    for index in range(links.count):
        copy = origin
        if cross_link(table, &links.items[index], &copy):
            copy = turned_copy(copy) if is_behind else copy
            if not is_found(found, copy):
                add_copy(found, copy, arena)
    return 0


cdef bint is_found(const Copies* found, Copy copy) noexcept nogil:
    cdef Copy known
    for known in found.items[:found.count]:
        if is_part_of(copy, known):
            return True
    return False


cdef inline bint is_part_of(Copy copy, Copy whole) noexcept nogil:
    cdef int64_t skipped = copy.start - whole.start
    return (
        handle_of(copy.step) == handle_of(whole.step)
        and 0 <= skipped <= whole.step.length - copy.step.length
        and copy.step.offset == part_of(whole.step, skipped, copy.step.length).offset
    )


cdef bint cross_link(const SequenceTable* table, const Link* link, Copy* copy) noexcept nogil:
    """Move to the link's target whatever of a copy lies in its overlap, and tell if any does."""
    cdef int64_t end = link.overlap - lead_out(copy.step, table)
    cdef int64_t length = min(end, copy.step.length)
    if length <= 0:
        return False
    copy.start += copy.step.length - length
    copy.step = part_of(whole_step(table, link.target), end - length, length)
    return True


cdef inline Copy turned_copy(Copy copy) noexcept nogil:
    copy.step.reverse = not copy.step.reverse
    return Copy(copy.step, -copy.start - copy.step.length)


cdef void turn_copies(Copies* copies) noexcept nogil:
    cdef Py_ssize_t index, last = copies.count - 1
    cdef Copy first
    for index in range((copies.count + 1) // 2):
        first = turned_copy(copies.items[index])
        copies.items[index] = turned_copy(copies.items[last - index])
        copies.items[last - index] = first


cdef inline int add_copy(Copies* copies, Copy copy, Arena* arena) except -1 nogil:
    if copies.count == copies.capacity:
        copies.items = <Copy*>doubled(arena, copies.items, &copies.capacity, sizeof(Copy))
    copies.items[copies.count] = copy
    copies.count += 1
    return 0
