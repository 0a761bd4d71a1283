from libc.stdint cimport int32_t, int64_t

from tagfmt.analysis.simulation.random_bits cimport Random
from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Bytes

ctypedef struct Site:
    int32_t contig
    int64_t position

# A part of a contig that the graph has without a break.
ctypedef struct UnbrokenPart:
    Site start
    int64_t length
    int64_t bases_before  # in all the stretches that come before it


cdef class Genome:
    cdef ContigIndex index
    cdef Bytes stretch_bytes
    cdef const UnbrokenPart* stretches  # longest first, and then an empty one
    cdef int64_t count
    cdef readonly int64_t longest
    cdef Site draw_locus(self, int64_t length, Random* random) noexcept nogil
    cdef int64_t count_fitting(self, int64_t length) noexcept nogil
    cdef int64_t places_before(self, int64_t number, int64_t length) noexcept nogil
