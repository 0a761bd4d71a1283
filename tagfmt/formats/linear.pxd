from libc.stdint cimport int32_t, int64_t

from tagfmt.io.buffer cimport Buffer
from tagfmt.io.names cimport Names
from tagfmt.io.span cimport Span
from tagfmt.model.cigar cimport Cigar
from tagfmt.model.context cimport Context
from tagfmt.model.tags cimport TagSet

cdef enum:
    MAX_NAME = 254

# A SAM or BAM record. Positions count from 0; a missing contig or position is -1.
ctypedef struct Linear:
    Span name
    int flags
    int32_t contig
    int64_t position
    int mapq
    Cigar cigar
    int32_t next_contig
    int64_t next_position
    int64_t template_length
    Span seq  # empty for "*", as is qual
    Span qual
    Span fields


cdef class LinearFormat:
    cdef Names contigs
    cdef TagSet unwanted  # fields that need not be read; they are noted as left out
    cdef int parse(self, Span data, Linear* record, Context* context) except -1 nogil
    cdef int write(self, const Linear* record, Buffer* out) except -1 nogil


cdef int64_t extent(const Linear* record) noexcept nogil
cdef int check_seq_length(const Linear* record) except -1 nogil
