from libc.stdint cimport int32_t, int64_t

from tagfmt.graph.from_joins cimport FEW_BASES
from tagfmt.io.memory.span cimport Span
from tagfmt.model.cigar cimport Cigar
from tagfmt.projection.kept_records cimport Original
from tagfmt.projection.md cimport Differences

cdef enum:
    USUAL_MAX_GAP = 100_000
    USUAL_MAX_FRAGMENT = 3000
    PLACING_BASES = FEW_BASES  # fewer do not place a read, or a part of one

ctypedef struct Rules:
    int64_t max_gap, min_intron
    int64_t max_fragment, max_spliced_fragment
    bint eqx
    bint realigns  # only on a graph with joins; on any other, projection is exact
    bint left_aligns
    bint scores  # its pieces, as on any graph with joins
    bint overhangs  # the end of a circular contig, as a record that is given back may
    void* bubbles  # a Bubbles, where it realigns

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
    int64_t score  # if the rules ask for it
    int mapq
    const Original* original  # the record that it gives back, if any
    bint has_unknown_reference  # under a deletion, so that it can have no MD
    bint has_unaligned_allele
