# The hierarchical bins of BAM records and of BAI and CSI indexes.

from libc.stdint cimport int64_t

cdef enum:
    BAI_SHIFT = 14  # the smallest bins span 2^14 bases
    BAI_DEPTH = 5


cdef inline int64_t first_bin(int level) noexcept nogil:
    return ((1LL << 3 * level) - 1) // 7


cdef inline int64_t bin_of(int64_t start, int64_t end, int shift, int depth) noexcept nogil:
    """The smallest bin that holds a half-open interval."""
    cdef int level
    for level in range(depth, 0, -1):
        if start >> shift == (end - 1) >> shift:
            return first_bin(level) + (start >> shift)
        shift += 3
    return 0
