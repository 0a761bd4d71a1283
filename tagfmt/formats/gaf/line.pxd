from tagfmt.formats.gaf.paths cimport PathReader
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context


cdef int parse_line(
    Span text, PathReader paths, bint needs_edits, Alignment* alignment, Context* context
) except -1 nogil
