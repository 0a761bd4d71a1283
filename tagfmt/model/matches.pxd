from libc.stdint cimport int64_t

from tagfmt.model.cigar cimport Cigar, Op

ctypedef struct Matches:
    int64_t matching, aligned, inserted, clipped


cdef inline Matches count_matches(const Cigar* cigar) noexcept nogil:
    cdef Matches counted = Matches(0, 0, 0, 0)
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        counted.matching += op.length if op.code == c"=" else 0
        counted.aligned += op.length if op.code in b"=X" else 0
        counted.inserted += op.length if op.code == c"I" else 0
        counted.clipped += op.length if op.code in b"SH" else 0
    return counted


cdef inline int identity_percent(Matches counted) noexcept nogil:
    """Of the read's bases between its clips."""
    return 100 * counted.matching // max(counted.aligned + counted.inserted, 1)
