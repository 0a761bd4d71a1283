from libc.stdint cimport int32_t

from tagfmt.formats.linear cimport Linear, LinearFormat
from tagfmt.io.span cimport Span
from tagfmt.model.context cimport Context

cdef enum:
    QNAME, FLAG, RNAME, POS, MAPQ, CIGAR, RNEXT, PNEXT, TLEN, SEQ, QUAL, SAM_COLUMNS


cdef class Sam(LinearFormat):
    cdef int parse_start(self, Span line, Span* columns, Linear* record) except -1 nogil
    cdef int32_t contig_number(self, Span name) except -2 nogil
    cdef int parse_alignment(
        self, const Span* columns, Linear* record, Context* context
    ) except -1 nogil
    cdef int parse_next(self, const Span* columns, Linear* record) except -1 nogil
