# An alignment in M, I, D and N, with the bases of both sides, and the way along it.

from libc.stdint cimport int64_t

from tagfmt.io.memory.span cimport Span, at
from tagfmt.model.cigar cimport Cigar, Op
from tagfmt.projection.realign cimport MATCH, MISMATCH, pair_score

cdef enum:
    GIVE_UP = 3 * (MATCH + MISMATCH)  # a search ends when its score falls this far below its best

ctypedef struct Gapped:
    Cigar cigar
    Span read
    Span reference  # none for N, and with a margin at each end
    int64_t margin_before, margin_after
    bint clipped_before, clipped_after
    bint is_long_read
    int64_t cut_before  # bases that `read` has lost from its start

ctypedef struct Place:
    int64_t read, reference


cdef inline bint is_gap(Op op) noexcept nogil:
    return op.code == c"I" or op.code == c"D"


cdef inline Place moved(Place place, Op op, int direction) noexcept nogil:
    return Place(
        place.read + (direction * op.length if op.code in b"MI" else 0),
        place.reference + (direction * op.length if op.code in b"MD" else 0),
    )


cdef inline int score_at(const Gapped* gapped, Place place, int64_t offset) noexcept nogil:
    return pair_score(
        at(gapped.read, place.read + offset), at(gapped.reference, place.reference + offset)
    )
