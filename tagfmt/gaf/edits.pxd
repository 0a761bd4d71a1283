from tagfmt.io.buffer cimport Buffer
from tagfmt.io.span cimport Span
from tagfmt.model.cigar cimport Cigar


cdef int read_cs(Span text, Span path_bases, Cigar* cigar, Buffer* read) except -1 nogil
cdef int put_cs(Buffer* out, const Cigar* cigar, Span read, Span path_bases) except -1 nogil
cdef int spell_matches(const Cigar* cigar, Span path_bases, Buffer* read) except -1 nogil
