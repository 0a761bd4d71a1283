"""Which anchors make one record: the reading of a path that costs least.

Costs are in matched bases. A clipped anchor costs its own, a further record has a price, and a gap
costs the logarithm of its length, so that one event of any size is cheaper than two records.
Anchors that are passed over become loose, like any allele's bases.
"""

from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from tagfmt.io.memory.buffer cimport allocate
from tagfmt.projection.anchors cimport (
    Anchor, end_in_seq, head_of, is_in_line, jump_between, jump_in_line, tail_of,
)
from tagfmt.projection.ground cimport Ground, add_ground, covered_bases, new_ground, survey
from tagfmt.projection.jumps cimport (
    Jumps, can_bridge, has_seam, is_believed, is_in_copy, is_intron, skips_primary,
)
from tagfmt.projection.piece cimport PLACING_BASES

cdef enum:
    RECORD_PRICE = PLACING_BASES - 1
    TURN_SHARE = 10  # a further turn of a loop makes a record only if it is such a share of the read
    DUPLICATION = 2000  # reads that span so long a one are split like those that do not
    NEVER = 1 << 30
    RECENT_RUNS = 48  # that a run may follow; and of those before them, a few ever longer ones
    LONGER_RUNS = 16

# Anchors with only small gaps between them, which stay together.
ctypedef struct AnchorRun:
    Anchor* first
    Anchor* last
    int64_t before, through  # the read's anchored bases before it, and with it
    bint is_firm  # some of its bases have one place on the contigs
    Py_ssize_t longer  # the latest run before it that has more bases, or -1
    int64_t cost  # of the best reading that ends with it
    Py_ssize_t previous  # the run kept before it in that reading, or -1
    bint goes_on  # in that run's record

ctypedef struct Chaining:
    AnchorRun* runs
    Py_ssize_t count
    Jumps jumps
    Ground ground


cdef int choose_chains(
    const Alignment* alignment, Anchors* anchors, ContigIndex contigs, const Rules* rules,
    Arena* arena,
) except -1 nogil:
    """Leave the anchors that records keep, with `starts_chain` set on the first of each.

    Tell whether any were left out.
    """
    cdef Chaining chaining
    cdef Py_ssize_t index
    if anchors.count:
        anchors.items.starts_chain = True
    if anchors.count < 2:
        return False
    chaining.jumps, chaining.count = Jumps(alignment, <void*>contigs, rules), 1
    for index in range(1, anchors.count):
        anchors.items[index].starts_chain = not stay_together(
            &chaining.jumps, &anchors.items[index - 1], &anchors.items[index]
        )
        chaining.count += anchors.items[index].starts_chain
    if chaining.count == 1 or not rules.realigns:
        return False
    list_runs(&chaining, anchors, arena)
    for index in range(chaining.count):
        choose_previous(&chaining, &chaining.runs[index])
    return keep_best_reading(&chaining, anchors, arena)


cdef inline int stay_together(
    const Jumps* jumps, const Anchor* anchor, const Anchor* following
) except -1 nogil:
    """Exact projection has no choice to make, so there a run is a whole record."""
    cdef int64_t jump = jump_between(anchor, following)
    if jump < 0 or not can_bridge(jumps, anchor, following):
        return False
    if not jumps.rules.realigns:
        return is_believed(jumps, anchor, following)
    return jump < PLACING_BASES and not has_seam(jumps, anchor, following)


cdef int list_runs(Chaining* chaining, const Anchors* anchors, Arena* arena) except -1 nogil:
    cdef AnchorRun* run
    cdef Anchor* anchor = anchors.items
    cdef Py_ssize_t index
    cdef int64_t bases = 0
    chaining.runs = <AnchorRun*>allocate(arena, chaining.count * sizeof(AnchorRun))
    chaining.ground = new_ground(arena)
    for index in range(chaining.count):
        run = &chaining.runs[index]
        run.first, run.before, run.is_firm = anchor, bases, False
        while anchor == run.first or (
            anchor < anchors.items + anchors.count and not anchor.starts_chain
        ):
            bases, run.last = bases + anchor.length, anchor
            run.is_firm |= not anchor.is_repeated
            anchor += 1
        run.through, run.longer = bases, index - 1
        while run.longer >= 0 and weight_of(&chaining.runs[run.longer]) <= weight_of(run):
            run.longer = chaining.runs[run.longer].longer
        add_ground(&chaining.ground, run.first, run.last)
    survey(&chaining.ground)
    return 0


cdef inline int64_t weight_of(const AnchorRun* run) noexcept nogil:
    return run.through - run.before


cdef int choose_previous(const Chaining* chaining, AnchorRun* run) except -1 nogil:
    """The run that enters a loop is longer than its turns, so it is found after any number."""
    cdef Py_ssize_t tried, index = run - chaining.runs - 1
    cdef const AnchorRun* earlier
    cdef int64_t cost
    run.cost, run.previous, run.goes_on = run.before, -1, False
    for tried in range(RECENT_RUNS + LONGER_RUNS):
        if index < 0:
            break
        earlier = &chaining.runs[index]
        cost = earlier.cost + cost_of_break(chaining, earlier, run)
        if cost < run.cost:
            run.cost, run.previous, run.goes_on = cost, index, False
        cost = earlier.cost + cost_of_link(chaining, earlier, run)
        if cost < run.cost + (not run.goes_on) and is_believed(
            &chaining.jumps, earlier.last, run.first
        ):
            run.cost, run.previous, run.goes_on = cost, index, True
        index = index - 1 if tried < RECENT_RUNS else earlier.longer
    return 0


cdef int64_t cost_of_break(
    const Chaining* chaining, const AnchorRun* earlier, const AnchorRun* run
) noexcept nogil:
    """To go round a loop again is dear, and futile if the contig goes round it too."""
    cdef int64_t cost = RECORD_PRICE + run.before - earlier.through
    cdef const Anchor* anchor = earlier.last
    if not is_in_line(anchor, run.first) or has_seam(&chaining.jumps, anchor, run.first):
        return cost
    if anchor.is_repeated and run.first.is_repeated and not (earlier.is_firm and run.is_firm):
        return NEVER
    if -DUPLICATION < jump_in_line(anchor, run.first) < 0 and (
        head_of(earlier.first) < tail_of(run.last)
    ):
        return cost + chaining.jumps.alignment.seq.size // TURN_SHARE
    return cost


cdef int64_t cost_of_link(
    const Chaining* chaining, const AnchorRun* earlier, const AnchorRun* run
) noexcept nogil:
    """To pass over bases that the read has elsewhere costs them all, as they are no deletion."""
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
    cdef int64_t cost = max(covered, min(left_out, RECORD_PRICE - 1))
    if is_intron(&chaining.jumps, anchor, following):
        return cost
    cdef int64_t gap = jump - (following.start - end_in_seq(anchor))
    return cost + min(binary_digits(llabs(gap)), RECORD_PRICE - 1)


cdef inline bint spans_its_gap(const AnchorRun* earlier, const AnchorRun* run) noexcept nogil:
    """A read that ends in a loop cannot tell how many turns that has."""
    if earlier + 1 == run and jump_between(earlier.last, run.first) >= 0:
        return True
    return (
        earlier.is_firm and head_of(earlier.first) < head_of(run.first)
        and run.is_firm and tail_of(earlier.last) < tail_of(run.last)
    )


cdef inline int binary_digits(int64_t number) noexcept nogil:
    cdef int digits = 0
    while number >> digits:
        digits += 1
    return digits


cdef int keep_best_reading(Chaining* chaining, Anchors* anchors, Arena* arena) except -1 nogil:
    """Tell whether it leaves runs out. Copies are not loosened, lest they align to their sources."""
    cdef AnchorRun** end = <AnchorRun**>allocate(arena, chaining.count * sizeof(AnchorRun*))
    end += chaining.count
    cdef AnchorRun** start = trace_reading(chaining, end)
    cdef Py_ssize_t index, copied_last = runs_in_copy(chaining, end - 1, -1, end - start)
    end -= copied_last
    cdef Py_ssize_t copied_first = runs_in_copy(chaining, start, 1, end - start)
    start += copied_first
    start[0].goes_on, anchors.count = False, 0
    for index in range(end - start):
        keep_run(chaining, start[index], anchors)
    if end[-1] + 1 < chaining.runs + chaining.count and not copied_last:
        loosen(anchors, NULL)
    return end - start < chaining.count


cdef AnchorRun** trace_reading(const Chaining* chaining, AnchorRun** end) noexcept nogil:
    """List the best one's runs so that they finish at `end`, and return where they start."""
    cdef AnchorRun* runs = chaining.runs
    cdef Py_ssize_t index, last = 0
    for index in range(1, chaining.count):
        if runs[index].cost - runs[index].through <= runs[last].cost - runs[last].through:
            last = index
    while last >= 0:
        end -= 1
        end[0], last = &runs[last], runs[last].previous
    return end


cdef Py_ssize_t runs_in_copy(
    const Chaining* chaining, AnchorRun** outer, int inwards, Py_ssize_t count
) except -1 nogil:
    """How many of a reading's first (1) or last (-1) runs are in an insertion, not at its source."""
    cdef const AnchorRun* run
    cdef const AnchorRun* later
    cdef Py_ssize_t index
    for index in range(1, count):
        run, later = outer[inwards * index], outer[inwards * index + (inwards < 0)]
        if later.previous + 1 < later - chaining.runs:
            break
        if weight_of(run) >= PLACING_BASES and (
            is_in_copy(&chaining.jumps, run.first, outer[0].first) if inwards > 0
            else is_in_copy(&chaining.jumps, run.last, outer[0].last)
        ):
            return index
        if not later.goes_on:
            break
    return 0


cdef void keep_run(const Chaining* chaining, const AnchorRun* run, Anchors* kept) noexcept nogil:
    cdef Anchor* first = run.first
    if run.goes_on and head_of(first) < tail_of(&kept.items[kept.count - 1]):
        first = cut_overlap(kept, first, first.reverse or not chaining.jumps.rules.left_aligns)
        loosen(kept, first)
    elif run.previous + 1 < run - chaining.runs:
        loosen(kept, first)
    first.starts_chain = not run.goes_on
    while first <= run.last:
        kept.items[kept.count] = first[0]
        kept.count, first = kept.count + 1, first + 1


cdef Anchor* cut_overlap(Anchors* kept, Anchor* following, bint from_following) noexcept nogil:
    """Returns the first anchor that stays.

    The side that is cut is where the insertion will be, as the read's errors keep it from sliding.
    """
    cdef Anchor* last = &kept.items[kept.count - 1]
    while from_following and tail_of(following) <= tail_of(last):
        following += 1
    while not from_following and head_of(last) >= head_of(following):
        last, kept.count = last - 1, kept.count - 1
    cdef int64_t overlap = max(0, tail_of(last) - head_of(following))
    if from_following:
        following.start, following.length = following.start + overlap, following.length - overlap
        following.position += 0 if following.reverse else overlap
    else:
        last.length -= overlap
    return following


cdef void loosen(Anchors* kept, Anchor* following) noexcept nogil:
    """Mark the neighbours of bases that are left out."""
    if kept.count:
        kept.items[kept.count - 1].loose_after = True
        kept.items[kept.count - 1].intron_after = False
    if following:
        following.loose_before, following.intron_before = True, False
