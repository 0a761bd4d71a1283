from libc.stdint cimport int64_t

from tagfmt.graph.leaps cimport Leaps
from tagfmt.projection.anchors cimport Anchor


cdef int has_way(
    Leaps leaps, const Anchor* anchor, const Anchor* following, bint is_indirect
) except -1 nogil
cdef int64_t distance_back(Leaps leaps, Anchor anchor, Anchor stray, int64_t reach) except -2 nogil
