from libc.stdint cimport int32_t, int64_t

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment

# A gapless stretch of SEQ that lies on a chosen contig.
ctypedef struct Anchor:
    int64_t start, length  # in SEQ
    int64_t position  # of its leftmost base on the contig
    int32_t contig
    bint reverse
    bint loose_before, loose_after  # SEQ has bases there that are aligned, but to no contig
    bint intron_before, intron_after  # the jump there was an N in the SAM that this came from

ctypedef struct Anchors:
    Anchor* items
    Py_ssize_t count, capacity


cdef int find_anchors(
    const Alignment* alignment, ContigIndex contigs, int64_t max_gap, Anchors* anchors, Arena* arena
) except -1 nogil


cdef inline int64_t jump_between(const Anchor* anchor, const Anchor* following) noexcept nogil:
    """The contig's bases passed over; negative if the two cannot be in one record."""
    if anchor.contig != following.contig or anchor.reverse != following.reverse:
        return -1
    if anchor.reverse:
        return anchor.position - following.position - following.length
    return following.position - anchor.position - anchor.length
