from libc.stdint cimport int32_t, int64_t

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.cigar cimport Cigar
from tagfmt.model.context cimport Context
from tagfmt.projection.md cimport Differences

ctypedef struct Rules:
    int64_t max_gap, min_intron
    bint eqx

# A read as it is on one strand.
ctypedef struct Strand:
    Span seq, qual, fields
    int64_t hard_start, hard_end
    Span implied  # without the graph's bases: SEQ with N for each mismatch, to stand in for them

# What will be one linear record.
ctypedef struct Piece:
    const Strand* strand
    bint reverse
    int32_t contig
    int64_t position, end
    int64_t start, stop  # the aligned part of the strand's SEQ
    Cigar body  # without clips
    Differences differences

ctypedef struct Projection:
    Piece* pieces  # the one with most aligned bases first; none if the read has no anchor
    Py_ssize_t count
    bint is_exact  # every aligned base is where it was


cdef int project(
    const Alignment* alignment, ContigIndex contigs, const Rules* rules, Projection* projection,
    Context* context,
) except -1 nogil
cdef Strand* strand_of(const Alignment* alignment, bint reverse, Context* context) except NULL nogil
