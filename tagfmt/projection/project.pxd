from tagfmt.graph.bubbles cimport Bubbles
from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.projection.kept_records cimport Originals
from tagfmt.projection.locus cimport Locus
from tagfmt.projection.piece cimport Piece, Rules, Strand

ctypedef struct Projection:
    Piece* pieces  # the primary first; none if too little is on the contigs
    Py_ssize_t count
    bint is_exact  # every aligned base is where it was
    bint is_tied  # some piece fits as well somewhere else, and no mate tells which


cdef int project(
    const Alignment* alignment, ContigIndex contigs, const Rules* rules, Locus mate,
    Projection* projection, Context* context,
) except -1 nogil
cdef Strand* strand_of(
    const Alignment* alignment, bint is_turned, Context* context
) except NULL nogil
cdef int project_originals(
    Originals originals, ContigIndex contigs, const Rules* given, Locus mate,
    Projection* projection, Context* context,
) except -1 nogil
cdef void put_first(Projection* projection, Py_ssize_t index) noexcept nogil
cdef Rules usual_rules(Bubbles bubbles) noexcept
