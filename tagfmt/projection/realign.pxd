from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.simd cimport is_acgt
from tagfmt.io.memory.span cimport Span
from tagfmt.model.cigar cimport Cigar

cdef extern from "row.h":
    enum: MATCH, MISMATCH, GAP_OPEN, GAP_EXTEND
    enum: AMBIGUOUS  # the penalty for a base that is not A, C, G or T

cdef enum:
    CLIP = 5
    MOST_CELLS = 1 << 20
    LONG_ALLELE = 100  # a shorter one is aligned however unlike it is

ctypedef struct Extension:
    Cigar cigar  # from the anchor outwards
    int64_t read_bases, reference_bases


cdef int align_between(Span read, Span reference, Cigar* cigar, Buffer* workspace) except -1 nogil
cdef int align_dearly(
    Span read, Span reference, int64_t drift, Cigar* cigar, Buffer* workspace
) except -1 nogil
cdef int align_if_alike(Span read, Span reference, Cigar* cigar, Buffer* workspace) except -1 nogil
cdef int64_t score_alignment(const Cigar* cigar, Span read, Span reference) noexcept nogil
cdef int64_t score_gapless(Span read, Span reference) noexcept nogil
cdef int extend_outwards(
    Span read, Span reference, bint reaches_end, Extension* extension, Buffer* workspace
) except -1 nogil


cdef inline int pair_score(char base, char other) noexcept nogil:
    cdef int score = (base == other) * (MATCH + MISMATCH) - MISMATCH
    return score if is_acgt(base) & is_acgt(other) else -AMBIGUOUS
