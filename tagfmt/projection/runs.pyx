"""Grouping anchors into runs. Most reads have one, and so need no more choosing."""

from tagfmt.io.memory.buffer cimport allocate
from tagfmt.projection.anchors cimport jump_between
from tagfmt.projection.ground cimport add_ground, new_ground, survey
from tagfmt.projection.jumps cimport can_bridge, has_seam, is_believed
from tagfmt.projection.piece cimport PLACING_BASES


cdef Py_ssize_t mark_runs(const Jumps* jumps, Anchors* anchors) except -1 nogil:
    """Set `starts_chain` on the first anchor of each, and count them."""
    cdef Py_ssize_t index, count = 0
    for index in range(anchors.count):
        anchors.items[index].starts_chain = index == 0 or not stay_together(
            jumps, &anchors.items[index - 1], &anchors.items[index]
        )
        count += anchors.items[index].starts_chain
    return count


cdef inline int stay_together(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) except -1 nogil:
    """Exact projection has no choice to make, so there a run is a whole record."""
    cdef int64_t jump = jump_between(anchor, following)
    if jump < 0 or not can_bridge(jumps, anchor, following):
        return False
    if not jumps.rules.realigns:
        return is_believed(jumps, anchor, following)
    return jump < PLACING_BASES and not has_seam(jumps, anchor, following)


cdef int list_runs(Chaining* chaining, const Anchors* anchors, Arena* arena) except -1 nogil:
    cdef AnchorRun* run
    cdef Anchor* anchor = anchors.items
    cdef Py_ssize_t index
    cdef int64_t bases = 0
    chaining.runs = <AnchorRun*>allocate(arena, chaining.count * sizeof(AnchorRun))
    chaining.ground = new_ground(arena)
    for index in range(chaining.count):
        run = &chaining.runs[index]
        run.first, run.before, run.has_unique_bases = anchor, bases, False
        while anchor == run.first or (
            anchor < anchors.items + anchors.count and not anchor.starts_chain
        ):
            bases, run.last = bases + anchor.length, anchor
            run.has_unique_bases |= not anchor.is_repeated
            anchor += 1
        run.through, run.last_longer = bases, index - 1
        while run.last_longer >= 0 and weight_of(&chaining.runs[run.last_longer]) <= weight_of(run):
            run.last_longer = chaining.runs[run.last_longer].last_longer
        add_ground(&chaining.ground, run.first, run.last)
    survey(&chaining.ground)
    return 0
