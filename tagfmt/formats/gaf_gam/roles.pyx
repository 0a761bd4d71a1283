"""Telling which of a read's lines is primary, which are pieces of it, and which are secondary."""

from libc.math cimport isnan
from libc.stdint cimport int64_t
from libc.stdlib cimport qsort
from libc.string cimport memset

from tagfmt.formats.gaf_gam.claim cimport Claim, Merit, claim_of, size_of
from tagfmt.io.memory.buffer cimport allocate
from tagfmt.io.memory.simd cimport count_byte
from tagfmt.io.memory.span cimport compare
from tagfmt.model.alignment cimport (
    PROPER, READS_AFTER, READS_BEFORE, SECONDARY, Alignment, is_mapped,
)
from tagfmt.model.cigar cimport Interval, aligned_interval
from tagfmt.model.context cimport IMPROPER_PAIR, NEEDLESS_UNALIGNED, SECONDARY_OF_UNMAPPED, tally
from tagfmt.model.path cimport Base, is_before, smallest_base
from tagfmt.model.pieces cimport join


cdef void judge_in_pairs(Fragment* fragment) noexcept nogil:
    """vg writes pair after pair, and ranks the pairs: a better line in a worse pair loses."""
    cdef Alignment* lines = fragment.alignments
    cdef Py_ssize_t index, count = 0
    while count < fragment.count and not claim_of(&lines[count]).is_read:
        count += 1
    if count < 4 or count % 2:
        return
    for index in range(0, count, 2):
        if not is_pair(&lines[index], &lines[index + 1]):
            return
    for index in range(0, count, 2):
        share_merit(claim_of(&lines[index]), claim_of(&lines[index + 1]))


cdef inline bint is_pair(const Alignment* a, const Alignment* b) noexcept nogil:
    return (
        a.read_number + b.read_number == 1 and b.place == a.place + 1
        and not a.flags & READS_BEFORE and not b.flags & READS_AFTER
        and stands_alone(claim_of(a)) and stands_alone(claim_of(b))
    )


cdef inline bint stands_alone(const Claim* claim) noexcept nogil:
    return claim.piece < 0 and not (claim.has_role or claim.is_chimeric)


cdef void share_merit(Claim* a, Claim* b) noexcept nogil:
    """vg leaves out a score of 0."""
    a.merit = b.merit = Merit(a.merit.mapq + b.merit.mapq, score_of(a) + score_of(b), 0)
    a.is_ranked = b.is_ranked = True


cdef inline double score_of(const Claim* claim) noexcept nogil:
    return 0 if isnan(claim.merit.score) else claim.merit.score


cdef int assign_roles(Read read, Context* context) except -1 nogil:
    """Leave one primary, and join each alignment's pieces. Takes tidied lines, none dropped."""
    cdef Py_ssize_t candidates = 0
    qsort(read.alignments, read.count, sizeof(Alignment*), compare_lines)
    drop_beside_unaligned(&read, context)
    while candidates < read.count and not read.alignments[candidates].flags & SECONDARY:
        candidates += 1
    if candidates > 1:
        make_primary(Read(read.alignments, candidates), context)
    return join_secondaries(Read(read.alignments + candidates, read.count - candidates), context)


cdef void drop_beside_unaligned(Read* best_first, Context* context) noexcept nogil:
    """In TAG, as in SAM, an unmapped read has no other record. The better line stays."""
    cdef Py_ssize_t kept = 1
    cdef Alignment* line
    for line in best_first.alignments[1:best_first.count]:
        if is_mapped(line) and is_mapped(best_first.alignments[0]):
            best_first.alignments[kept] = line
            kept += 1
        else:
            line.dropped, line.rejected = True, is_mapped(line)
            tally(context, SECONDARY_OF_UNMAPPED if is_mapped(line) else NEEDLESS_UNALIGNED)
    best_first.count = kept


cdef int make_primary(Read best_first, Context* context) except -1 nogil:
    """MAPQ chooses among lines for one part of a read. Among its parts, aligners go by score."""
    set_aside_rivals(&best_first, context)
    if best_first.count > 1 and claim_of(best_first.alignments[0]).piece < 0:
        qsort(best_first.alignments, best_first.count, sizeof(Alignment*), compare_pieces)
        set_aside_rivals(&best_first, context)
    if best_first.count > 1:
        join_lines(best_first, context)
    return 0


cdef int join_lines(Read lines, Context* context) except -1 nogil:
    """Numbered pieces were cut from one line, and do not say which was its primary."""
    cdef Alignment* line = lines.alignments[0]
    join(line, lines.alignments + 1, lines.count - 1, context)
    if claim_of(line).piece >= 0:
        line.split.primary = Interval(0, 0)
    return 0


cdef int set_aside_rivals(Read* best_first, Context* context) except -1 nogil:
    """Make secondary, and take off the list, lines whose bases better ones have mostly aligned."""
    cdef int64_t length = claim_of(best_first.alignments[0]).read_length
    cdef char* taken = <char*>memset(allocate(context.arena, length), 0, length)
    cdef Py_ssize_t kept = 0
    cdef Alignment* line
    cdef Interval own
    for line in best_first.alignments[:best_first.count]:
        # vg's lines reach over their clips, so only those that say so are ever parts of a read.
        own = claim_of(line).covered
        if claim_of(line).is_chimeric:
            own = aligned_interval(&line.cigar)
        if claim_of(line).piece < 0 and (
            2 * count_byte(taken + own.start, size_of(own), 1) > size_of(own)
        ):
            line.flags |= SECONDARY
        else:
            memset(taken + own.start, 1, size_of(own))
            best_first.alignments[kept] = line
            kept += 1
    best_first.count = kept
    return 0


cdef int join_secondaries(Read lines, Context* context) except -1 nogil:
    cdef Py_ssize_t end, first = 0
    while first < lines.count:
        end = first + 1
        while end < lines.count and is_same_whole(lines.alignments[first], lines.alignments[end]):
            end += 1
        if end - first > 1:
            join_lines(Read(lines.alignments + first, end - first), context)
        first = end
    return 0


cdef inline bint is_same_whole(const Alignment* a, const Alignment* b) noexcept nogil:
    return claim_of(a).whole == claim_of(b).whole >= 0


cdef void settle_proper(Fragment* fragment, Context* context) noexcept nogil:
    """giraffe may call a pair proper in which it has left one read unaligned."""
    cdef bint is_proper = False, has_unmapped = False, has_verdict = False
    cdef Py_ssize_t index
    for index in range(fragment.count):
        has_verdict |= claim_of(&fragment.alignments[index]).has_verdict
        if not fragment.alignments[index].dropped:
            is_proper |= fragment.alignments[index].flags & PROPER != 0
            has_unmapped |= not is_mapped(&fragment.alignments[index])
    fragment.is_unjudged = not has_verdict
    if is_proper and has_unmapped:
        for index in range(fragment.count):
            fragment.alignments[index].flags &= ~PROPER
        tally(context, IMPROPER_PAIR)


cdef int compare_lines(const void* first, const void* second) noexcept nogil:
    """Best first."""
    cdef const Alignment* a = (<const Alignment**>first)[0]
    cdef const Alignment* b = (<const Alignment**>second)[0]
    return (
        ordered(standing(a), standing(b))
        or ordered(claim_of(a).whole, claim_of(b).whole)
        or ordered(claim_of(a).is_supplementary, claim_of(b).is_supplementary)
        or ordered(claim_of(b).merit.mapq, claim_of(a).merit.mapq)
        or ordered(claim_of(a).piece, claim_of(b).piece)
        or compare_pieces(first, second)
    )


cdef inline int standing(const Alignment* line) noexcept nogil:
    if not (is_mapped(line) or claim_of(line).is_ranked):
        return 2
    return line.flags & SECONDARY != 0


cdef int compare_pieces(const void* first, const void* second) noexcept nogil:
    """Aligners that give scores put the better of two equals first.

    The lines' bytes come last, as they depend on the kind of coordinates.
    """
    cdef const Alignment* a = (<const Alignment**>first)[0]
    cdef const Alignment* b = (<const Alignment**>second)[0]
    cdef const Claim* own = claim_of(a)
    cdef const Claim* other = claim_of(b)
    cdef Base base = smallest_base(&a.path), other_base = smallest_base(&b.path)
    return (
        ordered(own.is_supplementary, other.is_supplementary)
        or ordered(isnan(own.merit.score), isnan(other.merit.score))
        or ordered(score_of(other), score_of(own))
        or (0 if isnan(own.merit.score) else ordered(a.place, b.place))
        or ordered(other.merit.matches, own.merit.matches)
        or ordered(other.merit.mapq, own.merit.mapq)
        or ordered(own.covered.start, other.covered.start)
        or ordered(is_before(other_base, base), is_before(base, other_base))
        or compare(a.record, b.record)
    )


cdef inline int ordered(double a, double b) noexcept nogil:
    return (a > b) - (a < b)
