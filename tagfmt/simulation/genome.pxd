from libc.stdint cimport int32_t, int64_t

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.buffer cimport Bytes
from tagfmt.simulation.chance cimport Random

ctypedef struct Locus:
    int32_t contig
    int64_t position

# A part of a contig that the graph has without a break.
ctypedef struct Stretch:
    Locus start
    int64_t length
    int64_t bases_before  # in all the stretches that come before it


cdef class Genome:
    cdef ContigIndex index
    cdef Bytes stretch_bytes
    cdef const Stretch* stretches  # longest first, and then an empty one
    cdef int64_t count
    cdef readonly int64_t longest
    cdef Locus draw_locus(self, int64_t length, Random* random) noexcept nogil
    cdef int64_t count_fitting(self, int64_t length) noexcept nogil
    cdef int64_t places_before(self, int64_t number, int64_t length) noexcept nogil
