from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment, Read
from tagfmt.model.linear cimport Linear
from tagfmt.projection.kept_records cimport Originals

# What the decoder remembers of a record, where it needs to.
ctypedef struct Remembered:
    Linear record
    bint overhangs  # the end of its circular contig
    Span stowed  # the lines of gp after its own

ctypedef struct Keeping:
    const Alignment* mate  # the first record of the next read; NULL if there is none
    bint has_joins


cdef const Alignment* first_of_mate(Read read, const Fragment* fragment) noexcept nogil
cdef int note_records(
    Read records, Keeping keeping, Names contigs, Originals* originals, Context* context
) except -1 nogil
cdef int keep_records(
    Alignment* line, Originals originals, Keeping keeping, Context* context
) except -1 nogil


cdef inline Remembered* remembered(const Alignment* alignment) noexcept nogil:
    return <Remembered*>alignment.details
