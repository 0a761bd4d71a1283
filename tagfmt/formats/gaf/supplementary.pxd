from tagfmt.formats.gaf.paths cimport PathReader
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context


cdef int read_sa(Span value, PathReader paths, Alignment* line, Context* context) except -1 nogil
