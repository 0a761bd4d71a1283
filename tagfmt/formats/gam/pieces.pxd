from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment


cdef int take_gaf_fields(Alignment* line, Arena* arena) except -1 nogil
cdef int line_up_pieces(Fragment* fragment, Context* context) except -1 nogil
