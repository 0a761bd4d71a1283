from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.cigar cimport Cigar, Interval


cdef int note_primary(Alignment* line, const Cigar* cigar, int flags, Arena* arena) except -1 nogil
cdef Interval aligned_as_sequenced(const Cigar* cigar, int flags) noexcept nogil
cdef int note_seam(Alignment* line, int64_t position, int64_t length, Arena* arena) except -1 nogil
cdef int adopt_seams(Alignment* line, const Alignment* piece, Arena* arena) except -1 nogil
cdef void sort_seams(Alignment* line) noexcept nogil
cdef Interval primary_part(const Alignment* line) noexcept nogil
cdef bint has_seam_within(const Alignment* line, Interval part) noexcept nogil
