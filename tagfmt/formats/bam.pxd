from tagfmt.formats.linear cimport Linear, LinearFormat
from tagfmt.io.buffer cimport Arena
from tagfmt.io.span cimport Span
from tagfmt.model.cigar cimport Cigar

# The parts of a record that are not read until they are needed.
ctypedef struct Packed:
    Span cigar, seq, qual, fields


cdef class Bam(LinearFormat):
    cdef bint exact_floats
    cdef int parse_start(self, Span data, Linear* record, Packed* packed) except -1 nogil


cdef int unpack_cigar(Span packed, Cigar* cigar, Arena* arena) except -1 nogil
