from libc.stdint cimport int64_t

from tagfmt.formats.gaf_gam.claim cimport Claim, Stretch
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.fragment cimport Fragment

# Bases or qualities that several lines lay over a read.
ctypedef struct Layer:
    Stretch stretch
    bint is_copy  # of the whole read's length, with UNTOLD in the gaps; else it is one line's own
    bint has_gaps  # set once all is laid

# What is known of one read.
ctypedef struct Known:
    int64_t length  # -1 before its first line
    Layer bases, qualities
    const Alignment* given  # its record in --reads, which nothing overrides
    bint has_primary  # a line that is neither secondary nor supplementary
    Span filled  # all its bases, with N for the unknown; made when first wanted


cdef Known nothing_known() noexcept nogil
cdef bint is_other_read(const Claim* claim, const Known* known) noexcept nogil
cdef bint qualities_differ(Stretch line, Stretch others) noexcept nogil
cdef int learn(Known* known, const Alignment* line, Arena* arena) except -1 nogil
cdef int spell_matches(Fragment* fragment, bint trusts_direction, Arena* arena) except -1 nogil
