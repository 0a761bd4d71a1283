from tagfmt.io.memory.buffer cimport Bytes
from tagfmt.io.memory.span cimport Span
from tagfmt.model.path cimport Step
from tagfmt.records.syntax cimport Core


cdef class Filter:
    cdef Bytes intervals
    cdef int required, excluded
    cdef double min_mapq
    cdef bytes name_bytes
    cdef Span name
    cdef bint has_regions
    cdef bint accepts(self, int flags, double mapq) noexcept nogil
    cdef bint passes(self, const Core* core) noexcept nogil
    cdef bint is_in_regions(self, const Core* core) noexcept nogil
    cdef bint overlaps(self, Step step) noexcept nogil
