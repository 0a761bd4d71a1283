from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.cigar cimport Cigar
from tagfmt.projection.realign cimport Extension


cdef int align_allele(Span read, Span reference, Cigar* cigar, Buffer* workspace) except -1 nogil
cdef int extend_allele(
    Span read, Span reference, bint reaches_end, Extension* extension, Buffer* workspace
) except -1 nogil
cdef int64_t extension_reach(int64_t bases) noexcept nogil
