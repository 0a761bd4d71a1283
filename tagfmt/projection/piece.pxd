from libc.stdint cimport int32_t, int64_t

from tagfmt.io.span cimport Span
from tagfmt.model.cigar cimport Cigar
from tagfmt.projection.md cimport Differences

ctypedef struct Rules:
    int64_t max_gap, min_intron
    bint eqx
    bint realigns  # only on a graph with joins; on any other, projection is exact
    bint left_aligns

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
