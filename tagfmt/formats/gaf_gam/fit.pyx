"""Holding what a line claims against the bases of a read."""

from tagfmt.formats.gaf_gam.claim cimport is_spelled
from tagfmt.io.memory.simd cimport is_acgt, matching_run
from tagfmt.io.memory.span cimport Span, after, at, take
from tagfmt.model.cigar cimport Op, is_aligned, is_in_seq, is_skip, reverse_cigar
from tagfmt.model.context cimport BACKWARD_EDITS, tally


cdef Fit fit_of(const Claim* claim, Stretch read) noexcept nogil:
    cdef Fit fit = Fit(0, 0, 0)
    compare_letters(claim.bases, read, &fit.contradictions, &fit.ambiguities)
    if claim.is_from_cg:
        compare_edits(claim, read, &fit)
    return fit


cdef Fit fit_either_way(Claim* claim, Stretch read, bint* is_backward) noexcept nogil:
    """minigraph writes cg backwards on and after a read's line on the minus strand."""
    cdef Fit backward, fit = fit_of(claim, read)
    is_backward[0] = False
    if fit.contradictions and claim.is_from_cg:
        reverse_cigar(&claim.edits)
        backward = fit_of(claim, read)
        reverse_cigar(&claim.edits)
        is_backward[0] = backward.contradictions == 0
    return backward if is_backward[0] else fit


cdef void turn_edits(Claim* claim, Context* context) noexcept nogil:
    reverse_cigar(&claim.edits)
    tally(context, BACKWARD_EDITS)


cdef bint is_one_way(const Claim* claim) noexcept nogil:
    """Whether the edits would mean anything else backwards."""
    cdef const Op* ops = claim.edits.ops
    cdef Py_ssize_t index, last = claim.edits.count - 1
    for index in range(claim.edits.count // 2):
        if ops[index].code != ops[last - index].code or (
            ops[index].length != ops[last - index].length
        ):
            return True
    return False


cdef int64_t false_matches(const Claim* claim) noexcept nogil:
    """Of a claim whose mismatches are M: at how many of its own bases the graph contradicts it."""
    cdef Fit fit = Fit(0, 0, 0)
    compare_edits(claim, claim.bases, &fit)
    return fit.contradictions


cdef void compare_edits(const Claim* claim, Stretch read, Fit* fit) noexcept nogil:
    cdef Stretch under = Stretch(claim.covered.start, claim.path_bases)
    cdef Span rest = claim.path_bases
    cdef int64_t unused = 0, indels = 0
    cdef Op op
    for op in claim.edits.ops[:claim.edits.count]:
        under.text = take(&rest, op.length if is_aligned(op.code) or is_skip(op.code) else 0)
        if op.code == c"=":
            compare_letters(under, read, &fit.contradictions, &fit.ambiguities)
        elif op.code == c"M":
            compare_letters(under, read, &fit.mismatches, &unused)
        elif op.code == c"X":
            fit.contradictions += count_equal(under, read)
        indels += op.length if op.code in b"ID" else 0
        under.start += op.length if is_in_seq(op.code) else 0
    # Under M, only NM tells what the aligner saw.
    if fit.mismatches and 0 <= claim.differences < fit.mismatches + indels:
        fit.contradictions += fit.mismatches + indels - claim.differences


cdef inline void compare_letters(
    Stretch claimed, Stretch read, int64_t* different, int64_t* ambiguous
) noexcept nogil:
    cdef Span a = after(claimed.text, read.start - claimed.start)
    cdef Span b = after(read.text, claimed.start - read.start)
    cdef Py_ssize_t index = 0, size = min(a.size, b.size)
    while True:
        index += matching_run(a.data + index, b.data + index, size - index)
        if index == size:
            return
        if is_acgt(a.data[index]) and is_acgt(b.data[index]):
            different[0] += 1
        elif a.data[index] != b.data[index] and is_spelled(min(a.data[index], b.data[index])):
            ambiguous[0] += 1
        index += 1


cdef inline int64_t count_equal(Stretch claimed, Stretch read) noexcept nogil:
    cdef int64_t index, matches = 0
    cdef char base
    for index in range(claimed.text.size):
        base = claimed.text.data[index]
        matches += is_acgt(base) and base == at(read.text, claimed.start + index - read.start)
    return matches
