from libc.stdint cimport int64_t

from tagfmt.model.alignment cimport Alignment
from tagfmt.projection.anchors cimport Anchor, Anchors
from tagfmt.projection.piece cimport Rules

# What it takes to judge a read's jumps. Anchors are given by their places among `anchors`.
ctypedef struct Jumps:
    const Alignment* alignment
    const Anchors* anchors
    void* contigs  # a ContigIndex
    const Rules* rules


cdef bint can_bridge(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) noexcept nogil
cdef bint is_intron(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) noexcept nogil
cdef bint has_seam(const Jumps* jumps, const Anchor* anchor, const Anchor* following) noexcept nogil
cdef bint skips_primary(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) noexcept nogil
cdef int64_t rest_of_copy(
    const Jumps* jumps, const Anchor* anchor, const Anchor* stray
) except -2 nogil
cdef int is_believed(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) except -1 nogil
