from tagfmt.model.alignment cimport Alignment
from tagfmt.projection.anchors cimport Anchor
from tagfmt.projection.piece cimport Rules

# What it takes to judge a read's jumps. Its anchors are in one array, and those of a gap are in line.
ctypedef struct Jumps:
    const Alignment* alignment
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
cdef int is_in_copy(const Jumps* jumps, const Anchor* anchor, const Anchor* stray) except -1 nogil
cdef int is_believed(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) except -1 nogil
