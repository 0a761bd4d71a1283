from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.cigar cimport Cigar
from tagfmt.model.context cimport Context


cdef int tidy(Alignment* alignment, Context* context) except -1 nogil
cdef int make_maximal(Alignment* alignment, Context* context) except -1 nogil
cdef int finish_spelled(Alignment* alignment, Span graph_bases, Context* context) except -1 nogil
cdef int finish_tidied(Alignment* alignment, Context* context) except -1 nogil
cdef int add_matches(Cigar* cigar, Span read, Span other, Arena* arena) except -1 nogil
cdef int demote_ambiguous_matches(Alignment* alignment, Context* context) except -1 nogil
