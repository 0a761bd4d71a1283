"""Which anchors make one record, and which are better not believed.

A graph may spell a small difference as a loop or as a reversed node. The anchors of such a detour
become loose, like any allele's bases, and are then aligned to whatever the read passes over.
"""

from libc.stdint cimport int64_t

from tagfmt.projection.anchors cimport Anchor, head_of, is_in_line, jump_between, tail_of
from tagfmt.projection.piece cimport PLACING_BASES
from tagfmt.projection.realign cimport CLIP, GAP_OPEN

cdef enum:
    SHORT_DETOUR = 30  # bwa makes no record of fewer bases
    MOST_DETOUR_ANCHORS = 1000


cdef Py_ssize_t chain_length(
    const Anchors* anchors, Py_ssize_t first, ContigIndex contigs, const Rules* rules
) noexcept nogil:
    """How many anchors from `first` on go into one record."""
    cdef Py_ssize_t end = first + 1
    while end < anchors.count and goes_with(
        &anchors.items[end - 1], &anchors.items[end], contigs, rules
    ):
        end += 1
    return end - first


cdef inline bint goes_with(
    const Anchor* anchor, const Anchor* following, ContigIndex contigs, const Rules* rules
) noexcept nogil:
    """Loose bases cannot be aligned where the graph lacks the contig, so that parts a read too."""
    cdef int64_t jump = jump_between(anchor, following)
    if jump < 0 or following.intron_before:
        return jump >= 0
    if not (rules.realigns and following.loose_before):
        return jump <= rules.max_gap
    cdef int64_t end = following.position if not anchor.reverse else anchor.position
    cdef int64_t skipped = jump - (following.start - anchor.start - anchor.length)
    return skipped <= rules.max_gap and (
        skipped >= rules.min_intron or contigs.knows(anchor.contig, end - jump, end)
    )


cdef Py_ssize_t count_chains(
    const Anchors* anchors, ContigIndex contigs, const Rules* rules
) noexcept nogil:
    cdef Py_ssize_t first = 0, chains = 0
    while first < anchors.count:
        first += chain_length(anchors, first, contigs, rules)
        chains += 1
    return chains


cdef bint unroll(Anchors* anchors, ContigIndex contigs) noexcept nogil:
    """Let anchors that go round a circular contig count on past its end; tell if any did."""
    cdef Anchor* first = anchors.items
    cdef Anchor* anchor
    cdef Py_ssize_t index
    cdef int64_t shift = 0, circumference = 0
    if anchors.count > 1:
        circumference = contigs.extents[first.contig].circumference
    if circumference == 0:
        return False
    for index in range(anchors.count):
        if not is_in_line(
            first, first + index
        ) or first[index].loose_before or first[index].loose_after:
            return False
    cdef int direction = -1 if first.reverse else 1
    anchor = first + anchors.count - 1 if first.reverse else first
    for _ in range(anchors.count - 1):
        anchor += direction
        if anchor.position + shift < anchor[-direction].position + anchor[-direction].length:
            shift += circumference
        anchor.position += shift
    return shift > 0


cdef void loosen_strays(Anchors* anchors, ContigIndex contigs, const Rules* rules) noexcept nogil:
    loosen_leaps(anchors, rules)
    loosen_detours(anchors, contigs, rules)
    loosen_weak_chains(anchors, contigs, rules)


cdef void loosen(Anchors* anchors, Py_ssize_t kept, Py_ssize_t end) noexcept nogil:
    """Mark the neighbours of anchors that are being left out, from after those kept to `end`."""
    if kept:
        anchors.items[kept - 1].loose_after, anchors.items[kept - 1].intron_after = True, False
    if end < anchors.count:
        anchors.items[end].loose_before, anchors.items[end].intron_before = True, False


cdef void loosen_leaps(Anchors* anchors, const Rules* rules) noexcept nogil:
    """A few bases from further on, which would otherwise pass for a deletion."""
    cdef Anchor* items = anchors.items
    cdef Py_ssize_t index, kept = 1
    for index in range(1, anchors.count):
        if index + 1 < anchors.count and items[index].length <= SHORT_DETOUR and (
            0 <= jump_between(&items[kept - 1], &items[index + 1])
            < jump_between(&items[kept - 1], &items[index]) - SHORT_DETOUR
        ):
            loosen(anchors, kept, index + 1)
        else:
            items[kept] = items[index]
            kept += 1
    anchors.count = kept


cdef void loosen_detours(Anchors* anchors, ContigIndex contigs, const Rules* rules) noexcept nogil:
    cdef Py_ssize_t index, end, first = 0, kept = 0
    cdef int64_t flank = 0  # the anchored bases of the record so far
    while first < anchors.count:
        end = end_of_detour(anchors, kept, first, flank, contigs, rules) if kept else -1
        if end < 0:
            flank = 0
        else:
            loosen(anchors, kept, end)
            first = end
            if end == anchors.count:
                break
            trim_head(
                &anchors.items[end], -jump_between(&anchors.items[kept - 1], &anchors.items[end])
            )
        end = first + chain_length(anchors, first, contigs, rules)
        flank += anchored_bases(anchors, first, end)
        for index in range(first, end):
            anchors.items[kept] = anchors.items[index]
            kept += 1
        first = end
    anchors.count = kept


cdef Py_ssize_t end_of_detour(
    const Anchors* anchors, Py_ssize_t kept, Py_ssize_t first, int64_t flank, ContigIndex contigs,
    const Rules* rules,
) noexcept nogil:
    """The anchor with which the read goes on past the last one kept; -1 if it is no mere detour.

    Turns of a short loop, or of one that the contig turns too, are a detour however many they are.
    A longer loop is one if the bases on both sides would pay for an insertion.
    """
    cdef const Anchor* last = &anchors.items[kept - 1]
    cdef const Anchor* anchor = NULL
    cdef int64_t back = 0, turned = 0, foreign = 0, overlap = 0
    cdef Py_ssize_t end = first
    if jump_between(last, &anchors.items[first]) >= 0:
        return -1
    while end < anchors.count:
        anchor = &anchors.items[end]
        overlap = tail_of(last) - head_of(anchor)
        if is_in_line(last, anchor) and -rules.max_gap <= overlap < anchor.length:
            back, turned = max(back, overlap), turned + max(overlap, 0)
            break
        if is_in_line(last, anchor) and 0 < overlap <= flank + SHORT_DETOUR:
            back, turned = max(back, overlap), turned + anchor.length
        else:
            foreign += anchor.length
        end += 1
        if foreign > SHORT_DETOUR or end - first > MOST_DETOUR_ANCHORS:
            return -1
    if back <= SHORT_DETOUR or (last.is_repeated and anchors.items[first].is_repeated):
        return end if end < anchors.count or foreign == 0 else -1
    if end == anchors.count:
        return -1
    cdef Py_ssize_t stop = end + chain_length(anchors, end, contigs, rules)
    cdef int64_t beyond = anchored_bases(anchors, end, stop) - max(overlap, 0)
    return end if turned <= SHORT_DETOUR or min(flank, beyond) + CLIP > GAP_OPEN + turned else -1


cdef inline void trim_head(Anchor* anchor, int64_t bases) noexcept nogil:
    if bases > 0:
        anchor.start, anchor.length = anchor.start + bases, anchor.length - bases
        anchor.position += 0 if anchor.reverse else bases


cdef int64_t anchored_bases(
    const Anchors* anchors, Py_ssize_t first, Py_ssize_t end
) noexcept nogil:
    cdef int64_t bases = 0
    cdef Anchor anchor
    for anchor in anchors.items[first:end]:
        bases += anchor.length
    return bases


cdef void loosen_weak_chains(
    Anchors* anchors, ContigIndex contigs, const Rules* rules
) noexcept nogil:
    """Those too short to be placed. The best stays, as its loose neighbours may yet align."""
    cdef Py_ssize_t index, end, first = 0, kept = 0, best = 0
    cdef int64_t most = 0
    while first < anchors.count:
        end = first + chain_length(anchors, first, contigs, rules)
        if anchored_bases(anchors, first, end) > most:
            best, most = first, anchored_bases(anchors, first, end)
        first = end
    first = 0
    while first < anchors.count:
        end = first + chain_length(anchors, first, contigs, rules)
        if first == best or anchored_bases(anchors, first, end) >= PLACING_BASES:
            for index in range(first, end):
                anchors.items[kept] = anchors.items[index]
                kept += 1
        else:
            loosen(anchors, kept, end)
        first = end
    anchors.count = kept
