"""Which anchors make one record: the reading of a path that costs least.

Costs are in matched bases. A clipped anchor costs its own, a further record has a price, and a gap
costs the logarithm of its length, so that one event of any size is cheaper than two records.
"""

from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from tagfmt.projection.anchors cimport (
    Anchor, end_in_seq, head_of, is_in_line, jump_between, jump_in_line, tail_of,
)
from tagfmt.projection.ground cimport covered_bases
from tagfmt.projection.jumps cimport (
    Jumps, can_bridge, has_seam, is_believed, is_intron, skips_primary,
)
from tagfmt.projection.piece cimport PLACING_BASES
from tagfmt.projection.reading cimport keep_best_reading
from tagfmt.projection.runs cimport AnchorRun, Chaining, list_runs, mark_runs

cdef enum:
    RECORD_PRICE = PLACING_BASES - 1
    TURN_SHARE = 10  # a further turn of a loop must be such a share of the read to be a record
    DUPLICATION = 2000  # reads that span so long a one are split like those that do not
    NEVER = 1 << 30
    RECENT_RUNS = 48  # that a run may follow; and of those before them, a few ever longer ones
    LONGER_RUNS = 16


cdef int choose_chains(
    const Alignment* alignment, Anchors* anchors, ContigIndex contigs, const Rules* rules,
    Arena* arena,
) except -1 nogil:
    """Leave the anchors that records keep, with `starts_chain` set on the first of each.

    Tell whether any were left out.
    """
    cdef Chaining chaining
    cdef Py_ssize_t index
    chaining.jumps = Jumps(alignment, anchors, <void*>contigs, rules)
    chaining.count = mark_runs(&chaining.jumps, anchors)
    if chaining.count < 2 or not rules.realigns:
        return False
    list_runs(&chaining, anchors, arena)
    for index in range(chaining.count):
        choose_previous(&chaining, &chaining.runs[index])
    return keep_best_reading(&chaining, anchors, arena)


cdef int choose_previous(const Chaining* chaining, AnchorRun* run) except -1 nogil:
    """The run that enters a loop is longer than its turns, so it is found after any number."""
    cdef Py_ssize_t tried, index = run - chaining.runs - 1
    cdef const AnchorRun* earlier
    run.cost, run.previous, run.goes_on = run.before, -1, False
    for tried in range(RECENT_RUNS + LONGER_RUNS):
        if index < 0:
            break
        earlier = &chaining.runs[index]
        if earlier.cost <= run.cost:
            try_after(chaining, earlier, run)
        index = index - 1 if tried < RECENT_RUNS else earlier.last_longer
    return 0


cdef int try_after(
    const Chaining* chaining, const AnchorRun* earlier, AnchorRun* run
) except -1 nogil:
    """A link wins a tie with a break."""
    cdef int64_t cost = earlier.cost + cost_of_break(chaining, earlier, run)
    if cost < run.cost:
        run.cost, run.previous, run.goes_on = cost, earlier - chaining.runs, False
    cost = earlier.cost + cost_of_link(chaining, earlier, run)
    if cost <= run.cost - run.goes_on and is_believed(&chaining.jumps, earlier.last, run.first):
        run.cost, run.previous, run.goes_on = cost, earlier - chaining.runs, True
    return 0


cdef int64_t cost_of_break(
    const Chaining* chaining, const AnchorRun* earlier, const AnchorRun* run
) noexcept nogil:
    """To go round a short loop again is dear, and futile if the contig goes round it too.

    A circle, which takes in its contig's first base, is no such loop.
    """
    cdef int64_t cost = RECORD_PRICE + run.before - earlier.through
    cdef const Anchor* anchor = earlier.last
    if not is_in_line(anchor, run.first) or has_seam(&chaining.jumps, anchor, run.first):
        return cost
    if anchor.is_repeated and run.first.is_repeated and not (
        earlier.has_unique_bases and run.has_unique_bases
    ):
        return NEVER
    cdef int64_t loop_start = anchor.position if anchor.reverse else run.first.position
    if -DUPLICATION < jump_in_line(anchor, run.first) < 0 and (
        head_of(earlier.first) < tail_of(run.last) and loop_start > 0
    ):
        return cost + chaining.jumps.alignment.seq.size // TURN_SHARE
    return cost


cdef int64_t cost_of_link(
    const Chaining* chaining, const AnchorRun* earlier, const AnchorRun* run
) noexcept nogil:
    """To pass over bases that the read has elsewhere costs them all, as they are no deletion.

    Anchors that are left out are cheap as an insertion, but not in the place of other bases.
    """
    cdef const Anchor* anchor = earlier.last
    cdef const Anchor* following = run.first
    if not (
        is_in_line(anchor, following) and spans_its_gap(earlier, run)
        and can_bridge(&chaining.jumps, anchor, following)
    ) or skips_primary(&chaining.jumps, anchor, following):
        return NEVER
    cdef int64_t left_out = run.before - earlier.through, jump = jump_in_line(anchor, following)
    cdef bint is_in_repeat = anchor.is_repeated and following.is_repeated
    cdef int64_t covered = 0 if is_in_repeat and left_out >= jump else covered_bases(
        &chaining.ground, anchor, following
    )
    if covered > 2 * RECORD_PRICE or (jump <= -DUPLICATION and not (left_out or is_in_repeat)):
        return NEVER
    cdef int64_t replaced = 0 if is_in_repeat else max(0, min(left_out, jump))
    cdef int64_t cost = max(covered, min(left_out, RECORD_PRICE - 1) + replaced // 4)
    if is_intron(&chaining.jumps, anchor, following):
        return cost
    cdef int64_t gap = jump - (following.start - end_in_seq(anchor))
    return cost + min(binary_digits(llabs(gap)), RECORD_PRICE - 1)


cdef inline bint spans_its_gap(const AnchorRun* earlier, const AnchorRun* run) noexcept nogil:
    """A read that ends in a loop cannot tell how many turns that has."""
    if earlier + 1 == run and jump_between(earlier.last, run.first) >= 0:
        return True
    return (
        earlier.has_unique_bases and head_of(earlier.first) < head_of(run.first)
        and run.has_unique_bases and tail_of(earlier.last) < tail_of(run.last)
    )


cdef inline int binary_digits(int64_t number) noexcept nogil:
    cdef int digits = 0
    while number >> digits:
        digits += 1
    return digits
