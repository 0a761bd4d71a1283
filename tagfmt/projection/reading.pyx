"""From the runs that chaining chose to the anchors that records keep.

Those that are passed over become loose, like any allele's bases.
"""

from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport allocate
from tagfmt.projection.anchors cimport Anchor, head_of, tail_of
from tagfmt.projection.jumps cimport rest_of_copy
from tagfmt.projection.piece cimport PLACING_BASES
from tagfmt.projection.runs cimport AnchorRun, weight_of


cdef int keep_best_reading(Chaining* chaining, Anchors* anchors, Arena* arena) except -1 nogil:
    """Tell whether it leaves runs out. Copies are not loosened, lest they align at their source."""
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
    """How many of a reading's first (1) or last (-1) runs to clip, as they are in an insertion.

    Two other variants that meet at one base look the same. So if the copy is too long for reads
    like this one to span it and tell, the read is only split there, as by a linear aligner.
    """
    cdef const Anchor* stray = outer[0].first if inwards > 0 else outer[0].last
    cdef AnchorRun* run
    cdef AnchorRun* later
    cdef int64_t rest, copied = 0, spanned = chaining.jumps.alignment.seq.size * 3 // 4
    cdef Py_ssize_t index
    for index in range(1, count):
        run, copied = outer[inwards * index], copied + weight_of(outer[inwards * (index - 1)])
        later = run if inwards > 0 else outer[1 - index]
        if follows_left_out(chaining, later):
            break
        rest = rest_of_copy(&chaining.jumps, run.first if inwards > 0 else run.last, stray)
        if rest >= 0 and weight_of(run) >= PLACING_BASES:
            if copied < PLACING_BASES or copied + rest <= spanned:
                return index
            later.goes_on = False
        if not later.goes_on:
            break
    return 0


cdef inline bint follows_left_out(const Chaining* chaining, const AnchorRun* run) noexcept nogil:
    return run.previous + 1 < run - chaining.runs


cdef void keep_run(const Chaining* chaining, const AnchorRun* run, Anchors* kept) noexcept nogil:
    cdef Anchor* first = run.first
    if run.goes_on and head_of(first) < tail_of(&kept.items[kept.count - 1]):
        first = cut_overlap(kept, first, first.reverse or not chaining.jumps.rules.left_aligns)
        loosen(kept, first)
    elif follows_left_out(chaining, run):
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
