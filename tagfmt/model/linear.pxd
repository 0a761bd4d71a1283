from libc.stdint cimport int32_t, int64_t

from tagfmt.io.memory.span cimport Span, nothing
from tagfmt.model.alignment cimport UNMAPPED, Alignment
from tagfmt.model.cigar cimport Cigar, measure

cdef extern from *:
    int64_t NO_SCORE "INT64_MIN"

# The optional fields that we have computed. They stay values until a syntax writes them.
ctypedef struct Computed:
    int64_t differences  # NM, or -1
    Span md, mate_cigar  # MD and MC, or empty
    int mate_mapq  # MQ, or -1
    # These only stand in for a read's own.
    int64_t score  # AS, or NO_SCORE
    int hits, hit  # NH and HI, or 0
    char transcript_strand  # XS:A, or 0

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
    Computed computed  # these come before the other fields
    Span fields


cdef inline Computed none_computed() noexcept nogil:
    return Computed(-1, nothing(), nothing(), -1, NO_SCORE, 0, 0, 0)


cdef inline int64_t extent(const Linear* record) noexcept nogil:
    """The bases of its contig that a record counts as covering: always at least one."""
    return 1 if record.flags & UNMAPPED else max(measure(&record.cigar).on_path, 1)


cdef inline Linear without_place(const Alignment* alignment) noexcept nogil:
    """The columns that TAG shares with SAM, but for MAPQ, which may be no integer."""
    return Linear(
        alignment.name, alignment.flags, -1, -1, 0, alignment.cigar, -1, -1, 0, alignment.seq,
        alignment.qual, none_computed(), alignment.fields,
    )
