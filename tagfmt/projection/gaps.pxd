from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.cigar cimport Cigar

# An alignment in M, I, D and N, with the bases of both sides.
ctypedef struct Gapped:
    Cigar cigar
    Span read
    Span reference  # none for N, and with a margin at each end
    int64_t margin_before, margin_after
    bint clipped_before, clipped_after
    int64_t cut_before  # bases that `read` has lost from its start


cdef int settle_gaps(Gapped* gapped, Buffer* workspace) except -1 nogil
