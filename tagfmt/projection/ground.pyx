"""The parts of the contigs that a read covers, on either strand and however often."""

from libc.stdlib cimport qsort

from tagfmt.io.memory.buffer cimport new_buffer, put_raw
from tagfmt.projection.anchors cimport jump_between

# On one scale for all contigs.
ctypedef struct Patch:
    int64_t start, end
    int64_t covered_before


cdef Ground new_ground(Arena* arena) noexcept nogil:
    return Ground(new_buffer(arena))


cdef inline int64_t start_on_scale(const Anchor* anchor) noexcept nogil:
    return (<int64_t>anchor.contig << 32) + anchor.position


cdef int add_ground(Ground* ground, const Anchor* first, const Anchor* last) except -1 nogil:
    """From one anchor to another that is collinear with it."""
    if first.reverse:
        first, last = last, first
    cdef Patch patch = Patch(start_on_scale(first), start_on_scale(last) + last.length, 0)
    return put_raw(&ground.patches, &patch, sizeof(Patch))


cdef void survey(Ground* ground) noexcept nogil:
    """Once all is added: put the patches in order, and apart."""
    cdef Patch* patches = <Patch*>ground.patches.data
    cdef Py_ssize_t index, count = ground.patches.size // sizeof(Patch)
    cdef int64_t reached = 0, covered = 0
    qsort(patches, count, sizeof(Patch), compare_patches)
    for index in range(count):
        patches[index] = Patch(
            max(patches[index].start, reached), max(patches[index].end, reached), covered
        )
        reached = patches[index].end
        covered += reached - patches[index].start


cdef int compare_patches(const void* first, const void* second) noexcept nogil:
    cdef int64_t ahead = (<const Patch*>first).start - (<const Patch*>second).start
    return (ahead > 0) - (ahead < 0)


cdef int64_t covered_bases(
    const Ground* ground, const Anchor* anchor, const Anchor* following
) noexcept nogil:
    """Of those that lie between two anchors."""
    cdef int64_t jump = jump_between(anchor, following)
    cdef int64_t end = start_on_scale(anchor if anchor.reverse else following)
    return covered_up_to(ground, end) - covered_up_to(ground, end - jump) if jump > 0 else 0


cdef int64_t covered_up_to(const Ground* ground, int64_t end) noexcept nogil:
    cdef const Patch* patches = <const Patch*>ground.patches.data
    cdef Py_ssize_t middle, low = 0, high = ground.patches.size // sizeof(Patch)
    while high - low > 1:
        middle = (low + high) // 2
        if patches[middle].start < end:
            low = middle
        else:
            high = middle
    return patches[low].covered_before + max(0, min(end, patches[low].end) - patches[low].start)
