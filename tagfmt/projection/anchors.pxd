from libc.stdint cimport int32_t, int64_t

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment
from tagfmt.projection.locus cimport Locus

cdef enum:
    MOST_VISITS = 64  # considered for any one base, which bounds the work in long repeats

# A gapless stretch of SEQ that lies on a chosen contig.
ctypedef struct Anchor:
    int64_t start, length  # in SEQ
    int64_t position  # of its leftmost base on the contig
    int32_t contig
    bint reverse
    bint loose_before, loose_after  # SEQ has bases there that are aligned, but to no contig
    bint intron_before, intron_after  # the jump there was an N in the SAM that this came from
    bint is_repeated  # the contigs visit its bases more than once
    bint is_tied  # its part of the read fits as well somewhere else, and no mate tells which
    bint is_inferred  # from the likeness of its bases; the path does not go there
    bint starts_chain

ctypedef struct Anchors:
    Anchor* items
    Py_ssize_t count, capacity


cdef int find_anchors(
    const Alignment* alignment, ContigIndex contigs, int64_t max_gap, Locus mate,
    int64_t max_fragment, Anchors* anchors, Arena* arena,
) except -1 nogil
cdef int64_t count_anchored(
    const Alignment* alignment, ContigIndex contigs, Arena* arena
) except -1 nogil
cdef bint unroll(Anchors* anchors, ContigIndex contigs) noexcept nogil
cdef int add_anchor(Anchors* anchors, Anchor anchor, Arena* arena) except -1 nogil


cdef inline Anchor anchor_at(int32_t contig, int64_t position, bint reverse) noexcept nogil:
    """Of one base, at the start of SEQ."""
    return Anchor(0, 1, position, contig, reverse, 0, 0, 0, 0, 0, 0, 0, 0)


cdef inline Anchor turned_anchor(Anchor anchor) noexcept nogil:
    """Only as it lies on the contig."""
    anchor.reverse = not anchor.reverse
    return anchor


cdef inline bint is_in_line(const Anchor* anchor, const Anchor* other) noexcept nogil:
    return anchor.contig == other.contig and anchor.reverse == other.reverse


cdef inline int64_t head_of(const Anchor* anchor) noexcept nogil:
    """Where it starts, on a scale that rises the way that the read runs."""
    return -anchor.position - anchor.length if anchor.reverse else anchor.position


cdef inline int64_t tail_of(const Anchor* anchor) noexcept nogil:
    return head_of(anchor) + anchor.length


cdef inline int64_t end_in_seq(const Anchor* anchor) noexcept nogil:
    return anchor.start + anchor.length


cdef inline int64_t jump_in_line(const Anchor* anchor, const Anchor* following) noexcept nogil:
    return head_of(following) - tail_of(anchor)


cdef inline int64_t jump_between(const Anchor* anchor, const Anchor* following) noexcept nogil:
    """The contig's bases passed over; negative if the two are not collinear."""
    return jump_in_line(anchor, following) if is_in_line(anchor, following) else -1
