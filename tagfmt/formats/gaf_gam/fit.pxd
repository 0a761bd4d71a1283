from libc.stdint cimport int64_t

from tagfmt.formats.gaf_gam.claim cimport Claim, Stretch
from tagfmt.model.context cimport Context

# How a claim stands up to a read's bases. Those that are not known count for nothing.
ctypedef struct Fit:
    int64_t contradictions
    int64_t ambiguities  # where the two differ, but one has an ambiguous base
    int64_t mismatches  # under M, which claims neither


cdef Fit fit_of(const Claim* claim, Stretch read) noexcept nogil
cdef Fit fit_either_way(Claim* claim, Stretch read, bint* is_backward) noexcept nogil
cdef void turn_edits(Claim* claim, Context* context) noexcept nogil
cdef bint is_one_way(const Claim* claim) noexcept nogil
cdef int64_t false_matches(const Claim* claim) noexcept nogil
