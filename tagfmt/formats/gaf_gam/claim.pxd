# What one line claims of its read. It is held against the read's other lines, and only then
# becomes the alignment's CIGAR and SEQ. Everything here runs the way that the read was sequenced.

from libc.stdint cimport int64_t
from libc.string cimport memset

from tagfmt.io.memory.buffer cimport Arena, allocate
from tagfmt.io.memory.span cimport Span, find, nothing, part
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.cigar cimport Cigar, Interval
from tagfmt.model.context cimport Context, has_bases
from tagfmt.model.sequences cimport spell

cdef enum:
    UNTOLD = 0  # in place of a base or a quality that is not known
    UNSEEN = 61  # "=", in place of a base that matches a graph which is not at hand

# Bases or qualities of part of a read.
ctypedef struct Stretch:
    int64_t start
    Span text

# The aligner's opinion of a line, or of the pair of lines that it is in.
ctypedef struct Merit:
    int64_t mapq
    double score  # AS; NaN for none
    int64_t matches

ctypedef struct Claim:
    bint is_read  # it is from --reads, and has no alignment
    int64_t read_length
    Interval held  # the part of the read that SEQ is to hold; the rest is hard-clipped
    Stretch bases, qualities

    Interval covered  # by the edits
    Cigar edits
    Span path_bases  # empty without the graph's bases
    bint is_from_cg  # so the edits spell no bases of their own
    bint is_unedited  # so the edits are made up, and are held against nothing
    bint is_on_minus
    bint fits_either_way  # its ds does not tell whether cg is backwards
    int64_t differences  # NM, or -1

    Merit merit
    bint has_role  # tp
    bint has_verdict  # pd, on whether its pair is proper
    bint is_only_line  # of its read, being unaligned as minimap2 and minigraph write that
    bint is_ranked  # by the aligner, so it does not give way for being unaligned
    bint is_supplementary  # so the aligner says
    bint is_part  # of its read, whose length is not told
    bint may_be_part  # so it stretches to a longer read in --reads
    bint is_chimeric  # SA: the read has other pieces, which are lines like this one
    int64_t piece, whole  # fi, and ai: which of the read's alignments it is a piece of; or -1
    Alignment* nested  # the further pieces in sa
    Py_ssize_t nested_count
    Span doubtful_link  # an fn field that may name the mate, or may be dorado's file name


cdef inline Claim* start_claim(Alignment* alignment, Arena* arena) except NULL nogil:
    cdef Claim* claim = <Claim*>memset(allocate(arena, sizeof(Claim)), 0, sizeof(Claim))
    claim.bases.text = claim.qualities.text = claim.path_bases = claim.doubtful_link = nothing()
    claim.differences = claim.piece = claim.whole = -1
    alignment.details = claim
    return claim


cdef inline Claim* claim_of(const Alignment* alignment) noexcept nogil:
    return <Claim*>alignment.details


cdef inline int spell_path(Alignment* line, Context* context) except -1 nogil:
    if not has_bases(context):
        return 0
    return spell(context.graph, &line.path, &claim_of(line).path_bases, context.arena)


cdef inline bint may_have_length(const Claim* claim, int64_t length) noexcept nogil:
    return claim.read_length == length or (claim.may_be_part and claim.read_length < length)


cdef inline bint is_spelled(char base) noexcept nogil:
    return base > UNSEEN


cdef inline bint has_unseen(Span bases) noexcept nogil:
    return find(bases, UNSEEN) < bases.size


cdef inline int64_t size_of(Interval interval) noexcept nogil:
    return interval.end - interval.start


cdef inline Span within(Stretch stretch, Interval wanted) noexcept nogil:
    """Empty unless the stretch reaches over all that is wanted."""
    if wanted.start < stretch.start or wanted.end > stretch.start + stretch.text.size:
        return nothing()
    return part(stretch.text, wanted.start - stretch.start, wanted.end - stretch.start)
