# A read leaves a link's source where the overlap begins, and enters its target at the start. So a
# link that overlaps is two joins: this one, and its mirror's.

from libc.stdint cimport int64_t, uint64_t

from tagfmt.graph.sides cimport end_side, is_right, sequence_of, side_at
from tagfmt.model.overlaps cimport whole_step
from tagfmt.model.path cimport Step, part_of
from tagfmt.model.sequences cimport Link, SequenceTable

ctypedef struct Join:
    uint64_t lesser, greater


cdef inline bint find_join(const SequenceTable* table, Link link, Join* join) noexcept nogil:
    """There is none if the overlap is all of the source."""
    cdef Step source = whole_step(table, link.source)
    cdef int64_t kept = source.length - link.overlap
    cdef uint64_t a = side_at(
        source.sequence, part_of(source, kept - 1, 1).offset, not source.reverse
    )
    cdef uint64_t b = end_side(table, link.target >> 1, link.target & 1)
    join[0] = Join(min(a, b), max(a, b))
    return kept > 0


cdef inline bint is_listed_first(Link link) noexcept nogil:
    """Of it and its mirror, which may be itself."""
    return link.source <= link.target ^ 1


cdef inline Link blunt_link(Join join) noexcept nogil:
    """Of a join between ends."""
    return Link(
        2 * sequence_of(join.lesser) + (not is_right(join.lesser)),
        2 * sequence_of(join.greater) + is_right(join.greater), 0,
    )
