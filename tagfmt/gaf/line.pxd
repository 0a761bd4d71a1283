from libc.stdint cimport int64_t

from tagfmt.gaf.paths cimport PathReader
from tagfmt.io.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context

# What a line says beyond its Alignment, which is in sequenced orientation and has no SEQ.
ctypedef struct Line:
    bint is_read  # it is from --reads, and has only its name, `bases` and `qualities`
    int64_t read_length, start, end
    int64_t matches
    Span aligned  # the bases from start to end, with 0 for those that the line cannot tell
    Span bases, qualities  # all that the read has, where the line gives them
    int64_t hard_start  # the bases missing before those
    int64_t piece, whole  # fi, and ai: which of the read's alignments it is a piece of; or -1


cdef int parse_line(
    Span text, PathReader paths, Alignment* alignment, Line* line, Context* context
) except -1 nogil


cdef inline Line* line_of(const Alignment* alignment) noexcept nogil:
    return <Line*>alignment.details
