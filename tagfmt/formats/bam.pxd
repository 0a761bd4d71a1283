from tagfmt.formats.linear cimport Linear, LinearFormat
from tagfmt.io.span cimport Span

# The parts of a record that are not read until they are needed.
ctypedef struct Packed:
    Span cigar, seq, qual, fields


cdef class Bam(LinearFormat):
    cdef bint exact_floats
    cdef int parse_start(self, Span data, Linear* record, Packed* packed) except -1 nogil
