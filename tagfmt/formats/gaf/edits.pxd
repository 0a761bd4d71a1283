from tagfmt.io.memory.buffer cimport Arena, Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.cigar cimport Cigar

# The ways in which a field's letters fit its path.
cdef enum:
    FITS_FORWARDS = 1
    FITS_BACKWARDS = 2
    FITS_EITHER_WAY = 3


cdef int parse_cs(Span text, Cigar* cigar, Arena* arena) except -1 nogil
cdef int spell_cs(Span text, Span path_bases, Span* read, Arena* arena) except -1 nogil
cdef int sketch_cs(Span text, Span* read, Arena* arena) except -1 nogil
cdef int cs_from_ds(Span* text, Arena* arena) except -1 nogil
cdef int direction_of_ds(Span text, Span path_bases, Arena* arena) except -1 nogil
cdef int put_cs(Buffer* out, const Cigar* cigar, Span read, Span path_bases) except -1 nogil
