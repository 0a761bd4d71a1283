from libc.stdint cimport int32_t, int64_t

from tagfmt.io.span cimport Span
from tagfmt.model.alignment cimport UNMAPPED
from tagfmt.model.cigar cimport Cigar, measure

# The record that SAM and BAM share. Positions count from 0; a missing contig or position is -1.
ctypedef struct Linear:
    Span name
    int flags
    int32_t contig
    int64_t position
    int mapq
    Cigar cigar
    int32_t next_contig
    int64_t next_position
    int64_t template_length
    Span seq  # empty for "*", as is qual
    Span qual
    Span fields


cdef inline int64_t extent(const Linear* record) noexcept nogil:
    """The bases of its contig that a record counts as covering: always at least one."""
    return 1 if record.flags & UNMAPPED else max(measure(&record.cigar).on_path, 1)
