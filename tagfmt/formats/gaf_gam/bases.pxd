from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment, Read

ctypedef struct Needs:
    bint has_reads  # from --reads
    bint needs_bases  # else N will do for those that are not known
    bint needs_edits, needs_strands  # else stand-ins will do
    bint fills_paths


cdef int place_clipped_lines(Read read, Context* context) except -1 nogil
cdef int settle_bases(
    Read read, const Fragment* fragment, Needs needs, Context* context
) except -1 nogil
cdef int make_cigar(Alignment* line, Context* context) except -1 nogil
