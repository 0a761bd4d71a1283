# Where reads lie on the contigs, and how two of them lie to each other.

from libc.stdint cimport int32_t, int64_t

cdef extern from *:
    int64_t FAR_APART "(1LL << 40)"

ctypedef struct Locus:
    int32_t contig  # -1 for nowhere
    int64_t position, end
    bint reverse  # the read's strand


cdef inline Locus nowhere() noexcept nogil:
    return Locus(-1, -1, -1, False)


cdef inline Locus spanning(Locus a, Locus b) noexcept nogil:
    return Locus(a.contig, min(a.position, b.position), max(a.end, b.end), a.reverse)


cdef inline int64_t fragment_size(Locus read, Locus mate) noexcept nogil:
    """FAR_APART more unless they face each other, and twice that unless they share a contig."""
    if read.contig != mate.contig:
        return 2 * FAR_APART
    cdef Locus both = spanning(read, mate)
    cdef bint are_facing = read.reverse != mate.reverse and (
        mate.position < read.end if read.reverse else read.position < mate.end
    )
    return both.end - both.position + (0 if are_facing else FAR_APART)
