from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.cigar cimport Cigar, Interval
from tagfmt.model.context cimport Context
from tagfmt.model.path cimport Base, Path

cdef enum:
    PAIRED = 0x1
    PROPER = 0x2
    UNMAPPED = 0x4
    NEXT_UNMAPPED = 0x8
    REVERSE = 0x10
    NEXT_REVERSE = 0x20
    READS_AFTER = 0x40  # SAM's "first segment", and the same for a pair
    READS_BEFORE = 0x80
    SECONDARY = 0x100
    FAILED = 0x200
    DUPLICATE = 0x400
    SUPPLEMENTARY = 0x800
    ALL_FLAGS = 0xfff
    MATE_FLAGS = PROPER | NEXT_UNMAPPED | NEXT_REVERSE | READS_AFTER | READS_BEFORE

    NO_NUMBER = -1  # READNUM "*"
    NO_MAPQ = 255

# Of a line that was joined from several alignments. See seams.pyx.
ctypedef struct Split:
    Interval primary
    Buffer seams

cdef struct Alignment:
    Span name
    int64_t read_number
    int flags
    Path path
    Span mapq  # as written; empty for "*"
    Cigar cigar
    Base next
    Span seq  # empty while it is still to be taken from elsewhere
    Span qual  # empty if there is none
    Span fields
    bint lacks_bases  # it is unmapped, and SEQ is N for bases that the input does not have

    # Where it came from.
    Span record
    Span read_name  # in a format that names reads rather than fragments; else empty
    int64_t place

    bint restored  # from the line that rode along in a linear record
    bint was_unplaced  # that record was unmapped, though the line is not
    bint is_off_graph  # it is unmapped only because the graph lacks its place
    Split* split  # or NULL
    bint hides_seams  # it may have been joined from several alignments, and does not say where
    void* details  # whatever else its decoder needs to remember

    # Its ties within a fragment.
    bint dropped  # it is now part of another alignment, or it is rejected
    bint rejected  # it cannot be written, and its record goes to --rejects
    bint is_unselected  # it is here only for its mate's sake, and encoders pass over it
    Alignment* whole  # what it was dropped for, if anything; only until remove_dropped
    Alignment* primary  # of its own read; NULL if that is not in the input
    Alignment* mate  # the primary of the next read; likewise


cdef void clear(Alignment* alignment) noexcept nogil
cdef int turn(Alignment* alignment, Context* context) except -1 nogil
cdef int give_unknown_bases(Alignment* alignment, int64_t count, Context* context) except -1 nogil
cdef int name_by_place(Alignment* alignment, Context* context) except -1 nogil
cdef bint is_renamed(const Alignment* alignment) noexcept nogil
cdef bint is_mapq(Span text) noexcept nogil
cdef double mapq_number(Span text, bint is_aligned) noexcept nogil
cdef int linear_mapq(Span text) noexcept nogil
cdef Span mapq_text(int mapq) noexcept nogil


cdef inline bint is_mapped(const Alignment* alignment) noexcept nogil:
    return not alignment.flags & UNMAPPED


cdef inline bint is_primary(const Alignment* alignment) noexcept nogil:
    return not alignment.flags & (SECONDARY | SUPPLEMENTARY)


cdef inline int with_flag(int flags, int flag, bint wanted) noexcept nogil:
    return flags | flag if wanted else flags & ~flag
