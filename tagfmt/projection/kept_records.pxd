from libc.stdint cimport int64_t

from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context

# One of the linear records that a line was made of.
ctypedef struct Original:
    Alignment alignment  # with its own MAPQ and fields
    int flags

    # These hold only where the record was.
    int64_t place  # a seal
    Span linear_fields  # SA, MC and MQ, where they cannot be recomputed
    bint has_absent_mate
    Span next_contig
    int64_t next_position, template_length

ctypedef struct Originals:
    Original* items  # the line's own record first
    Py_ssize_t count


cdef int64_t place_seal(Span contig, int64_t position) noexcept nogil
cdef int add_originals(Alignment* line, Originals originals, Context* context) except -1 nogil
cdef int read_originals(
    const Alignment* line, Originals* originals, Context* context
) except -1 nogil
