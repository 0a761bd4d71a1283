"""A read's bases and qualities as text, from --reads or from a line's fields."""

from tagfmt.formats.gaf_gam.claim cimport Stretch, size_of, start_claim
from tagfmt.formats.gaf_gam.numbering cimport name_and_number
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.simd cimport all_between
from tagfmt.io.memory.span cimport take_columns
from tagfmt.model.alignment cimport UNMAPPED
from tagfmt.model.bases cimport clean_bases, is_quality_text
from tagfmt.model.cigar cimport Interval
from tagfmt.records.read_names cimport first_word


cdef int parse_given_read(Span text, Alignment* alignment, Context* context) except -1 nogil:
    """A line that gaf/given_reads.pyx made."""
    cdef Claim* claim = start_claim(alignment, context.arena)
    cdef Span columns[4]
    take_columns(&text, columns, 4)
    alignment.flags, alignment.fields = UNMAPPED, text
    claim.is_read, claim.read_length = True, columns[2].size
    claim.held = Interval(0, claim.read_length)
    read_bases(columns[2], claim, context)
    read_qualities(columns[3], claim)
    return name_and_number(alignment, first_word(columns[0]), context)


cdef int read_bases(Span bases, Claim* claim, Context* context) except -1 nogil:
    claim.bases = Stretch(claim.held.start, bases)
    if not clean_bases(&claim.bases.text, context.arena, False):
        fail("the read has a letter that is not a base")
    return 0


cdef int read_qualities(Span qualities, Claim* claim) except -1 nogil:
    """vg inject writes spaces where its BAM had no qualities."""
    if qualities.size == 0 or all_between(qualities.data, qualities.size, c" ", c" "):
        return 0
    cdef bint is_of_piece = claim.piece >= 0 and qualities.size == size_of(claim.covered)
    if not (is_of_piece or qualities.size == size_of(claim.held)) or not is_quality_text(qualities):
        fail(
            "the read has {0} bases, and its {1} qualities (bq) must be as many, in phred+33",
            size_of(claim.held), qualities.size,
        )
    claim.qualities = Stretch(claim.covered.start if is_of_piece else claim.held.start, qualities)
    return 0
