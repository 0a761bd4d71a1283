from libc.stdint cimport int64_t

from tagfmt.formats.linear cimport LinearFormat
from tagfmt.formats.records cimport Format
from tagfmt.io.span cimport Span
from tagfmt.model.context cimport Context
from tagfmt.model.path cimport Base, Path

# What sorting, indexing and filtering need to know of a record in any format.
ctypedef struct Glance:
    Span name
    int flags
    int64_t read_rank  # orders the reads of a fragment
    Base start  # for SAM and BAM, the contig's number and the position
    Path path  # for SAM and BAM, one step on the contig with that number
    double mapq


cdef int glance(
    Span record, Format format, LinearFormat linear, bint closely, Glance* seen, Context* context
) except -1 nogil
