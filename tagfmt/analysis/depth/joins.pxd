from libc.stdint cimport int64_t, uint64_t

from tagfmt.graph.join_set cimport JoinSet
from tagfmt.graph.link_joins cimport Join
from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.io.memory.buffer cimport Bytes
from tagfmt.io.memory.span cimport Span
from tagfmt.records.codec cimport Encoder
from tagfmt.selection.selector cimport Intervals, Selector


cdef class JoinCounter(Encoder):
    cdef JoinSet joins
    cdef Selector chosen
    cdef Intervals intervals
    cdef Bytes count_bytes
    cdef uint64_t* counts  # by the joins' numbers
    cdef int64_t reads_over(self, Join join) noexcept nogil
    cdef Bytes listed(self, Span joins, bint with_zeros)
    cdef bint is_in_regions(self, uint64_t side) noexcept nogil
    cdef Bytes printed(self, Bytes listed, Py_ssize_t first, SegmentNames names)
