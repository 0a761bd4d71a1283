from libc.stdint cimport int64_t, uint32_t

from tagfmt.model.path cimport Step
from tagfmt.model.sequences cimport Link, SequenceTable, length_at

# By target, and then by overlap.
ctypedef struct Links:
    const Link* items
    Py_ssize_t count


cdef Links links_from(const SequenceTable* table, uint32_t source) noexcept nogil
cdef Links links_to(Links links, uint32_t target) noexcept nogil
cdef const Link* longest_within(Links links, int64_t most) noexcept nogil
cdef bint are_copies_alike(const SequenceTable* table, const Link* link) noexcept nogil


# In these, a step's sequence is an index. A handle is twice that, plus one on the reverse strand.

cdef inline uint32_t handle_of(Step step) noexcept nogil:
    return 2 * step.sequence + step.reverse


cdef inline Step whole_step(const SequenceTable* table, uint32_t handle) noexcept nogil:
    return Step(handle >> 1, 0, length_at(table, handle >> 1), handle & 1)


cdef inline int64_t lead_in(Step step, const SequenceTable* table) noexcept nogil:
    """The bases of its sequence that come before a step, in the direction it runs."""
    if step.reverse:
        return length_at(table, step.sequence) - step.offset - step.length
    return step.offset


cdef inline int64_t lead_out(Step step, const SequenceTable* table) noexcept nogil:
    return length_at(table, step.sequence) - step.length - lead_in(step, table)


cdef inline Links links_between(
    const SequenceTable* table, uint32_t source, uint32_t target
) noexcept nogil:
    """A file may give one link several overlaps."""
    return links_to(links_from(table, source), target)


cdef inline Link mirrored(Link link) noexcept nogil:
    return Link(link.target ^ 1, link.source ^ 1, link.overlap)
