# What a ContigIndex is made of. The binary form stores these structs as they are.

from libc.stdint cimport int16_t, int32_t, int64_t, uint32_t

cdef extern from *:
    """
    typedef struct {
        uint32_t position, length, sequence, offset;
        uint32_t owner : 31, reverse : 1;
    } Placement;
    """
    # One step of a contig. Sequences are given by index.
    ctypedef struct Placement:
        uint32_t position, length
        uint32_t sequence, offset
        int32_t owner  # the contig's number among those that were indexed together
        bint reverse

# Where a contig's placements are, and a coarse table of them: entry i is the first placement that
# ends after `origin + (i << shift)`. A search of all of them would miss the cache at every step.
ctypedef struct Extent:
    int64_t first, end
    int64_t origin, shortcuts, shortcut_count
    int64_t length, covered  # the contig's bases, and those of them that the graph has
    int32_t owner  # or -1, for a contig with no bases that was not indexed
    int16_t shift, is_unbroken
    int64_t circumference  # 0 unless positions past the end go on from the start


cdef inline int64_t end_position(const Placement* placement) noexcept nogil:
    return <int64_t>placement.position + placement.length
