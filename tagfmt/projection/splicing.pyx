"""Sharing an allele that lies beside an intron between the two exons."""

from libc.stdint cimport INT64_MIN

from tagfmt.io.memory.span cimport after, at, starts_with
from tagfmt.model.cigar cimport add_op
from tagfmt.projection.realign cimport GAP_EXTEND, GAP_OPEN, MISMATCH, pair_score

cdef enum:
    # Each outweighs a base that happens to match at the intron's other end.
    MOTIF_BONUS = 9
    JOIN_BONUS = 6


cdef int splice(
    Piece* piece, Span read, int64_t end, ContigIndex contigs, Arena* arena
) except -1 nogil:
    """Add the bases and the intron up to `end`, and tell whether they fit better than inserted."""
    cdef int64_t intron = end - piece.end - read.size, on_left, best = 0
    cdef Span left, right  # what the bases could lie on, and two more towards the intron
    if intron < 4 or not (
        contigs.knows(piece.contig, piece.end, piece.end + read.size)
        and contigs.knows(piece.contig, end - read.size, end)
    ):
        return False
    contigs.fetch(piece.contig, piece.end, piece.end + read.size + 2, &left, arena)
    contigs.fetch(piece.contig, end - read.size - 2, end, &right, arena)
    cdef int64_t score = 0, rank, best_score = 0, best_rank = INT64_MIN
    for on_left in range(read.size):
        score += pair_score(at(read, on_left), at(right, on_left + 2))
    for on_left in range(read.size + 1):
        rank = score + MOTIF_BONUS * is_motif(after(left, on_left), after(right, on_left))
        rank += JOIN_BONUS * (
            contigs.starts_step(piece.contig, piece.end + on_left)
            + contigs.starts_step(piece.contig, piece.end + on_left + intron)
        )
        if rank > best_rank:
            best, best_score, best_rank = on_left, score, rank
        score += pair_score(at(read, on_left), at(left, on_left))
        score -= pair_score(at(read, on_left), at(right, on_left + 2))
    if best_score < -(GAP_OPEN + GAP_EXTEND * read.size) - 2 * MISMATCH:
        return False
    add_op(&piece.body, best, c"M", arena)
    add_op(&piece.body, intron, c"N", arena)
    add_op(&piece.body, read.size - best, c"M", arena)
    return True


cdef inline bint is_motif(Span start, Span end) noexcept nogil:
    """GT..AG on either strand."""
    return (starts_with(start, "GT") and starts_with(end, "AG")) or (
        starts_with(start, "CT") and starts_with(end, "AC")
    )
