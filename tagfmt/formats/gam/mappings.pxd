from tagfmt.formats.gaf_gam.segments cimport SegmentFinder
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context


cdef int read_mappings(
    Span path, SegmentFinder segments, Alignment* alignment, Context* context
) except -1 nogil
