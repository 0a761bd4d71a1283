from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.model.alignment cimport REVERSE, SUPPLEMENTARY, Alignment, with_flag
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.linear cimport Linear
from tagfmt.projection.kept_records cimport Originals
from tagfmt.projection.locus cimport Locus
from tagfmt.projection.piece cimport Piece, Rules
from tagfmt.projection.project cimport Projection

cdef struct Projected:
    const Alignment* alignment
    Originals originals
    Projection projection
    Locus locus  # of its first record, even if that is unmapped and only sits by its mate
    int hits, hit  # how many of its read's alignments have records, and which this is, from 1
    Projected* next_stowed  # a secondary with no anchor, which is stowed in this primary's gp

# A fragment on the contigs.
ctypedef struct Template:
    const Fragment* fragment
    Projected* reads  # one for each alignment
    Locus extent  # of all primaries, if they are on one contig
    bint is_improper  # as its reads now lie, whatever the aligner said


cdef int lay_out(
    ContigIndex contigs, const Rules* rules, const Fragment* fragment, Template* template,
    Context* context,
) except -1 nogil
cdef void set_proper(const Fragment* fragment, bint is_proper) noexcept nogil
cdef void fill_mate(
    ContigIndex contigs, const Template* template, const Projected* read, Py_ssize_t index,
    Linear* record,
) noexcept nogil


cdef inline bint is_reverse(const Alignment* alignment, const Piece* piece) noexcept nogil:
    return (alignment.flags & REVERSE != 0) != piece.reverse


cdef inline const Projected* mate_of(
    const Template* template, const Projected* read
) noexcept nogil:
    if read.alignment.mate == NULL:
        return NULL
    return &template.reads[read.alignment.mate - template.fragment.alignments]


cdef inline bint holds_whole_seq(const Projected* read) noexcept nogil:
    """Whether its first record does, as one must that has a gp field."""
    return read.originals.count < 2 or (
        read.originals.items.alignment.seq.size == read.alignment.seq.size
    )


cdef inline int piece_flags(const Projected* read, Py_ssize_t index) noexcept nogil:
    """But for what they say of the mate."""
    cdef int flags = with_flag(read.alignment.flags, SUPPLEMENTARY, index > 0)
    return with_flag(flags, REVERSE, is_reverse(read.alignment, &read.projection.pieces[index]))
