from tagfmt.io.memory.names cimport Names
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.cigar cimport Cigar
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment, Read
from tagfmt.projection.kept_records cimport Originals

ctypedef struct Keeping:
    const Alignment* mate  # the first record of the next read; NULL if there is none
    bint has_joins


cdef const Alignment* first_of_mate(Read read, const Fragment* fragment) noexcept nogil
cdef int note_records(
    Read records, Keeping keeping, Names contigs, Originals* originals, Context* context
) except -1 nogil
cdef bint has_long_deletion(const Cigar* cigar) noexcept nogil
cdef int keep_records(
    Alignment* line, Originals originals, Keeping keeping, Names contigs, Context* context
) except -1 nogil
