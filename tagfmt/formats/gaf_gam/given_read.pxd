from tagfmt.formats.gaf_gam.claim cimport Claim
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context


cdef int parse_given_read(Span text, Alignment* alignment, Context* context) except -1 nogil
cdef int read_bases(Span bases, Claim* claim, Context* context) except -1 nogil
cdef int read_qualities(Span qualities, Claim* claim) except -1 nogil
