from tagfmt.formats.claims.segments cimport SegmentFinder
from tagfmt.io.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context


cdef int read_mappings(
    Span path, SegmentFinder segments, Alignment* alignment, Context* context
) except -1 nogil
