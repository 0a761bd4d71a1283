from tagfmt.formats.gaf_gam.segments cimport SegmentFinder
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.path cimport Base


cdef int read_mappings(
    Span path, SegmentFinder segments, Alignment* alignment, Context* context
) except -1 nogil
cdef bint has_mapping(Span path) noexcept nogil
cdef int least_position(Span path, Base* least) except -1 nogil
