"""Bases in a long allele that no anchor leads to may yet be like what the allele replaces."""

from libc.stdint cimport int64_t

from tagfmt.graph.bubbles cimport Reach
from tagfmt.io.memory.buffer cimport Buffer, new_buffer
from tagfmt.io.memory.span cimport Span, part
from tagfmt.model.bases cimport reverse_complement
from tagfmt.model.cigar cimport Op, is_aligned, is_in_seq
from tagfmt.model.path cimport Step
from tagfmt.projection.anchors cimport Anchor, add_anchor, anchor_at
from tagfmt.projection.piece cimport PLACING_BASES
from tagfmt.projection.seeds cimport Seed, Seeds, find_seeds

cdef enum:
    LONGEST_REPLACED = 20_000  # beyond the bases' own length; each read has to look through it all
    MOST_SEARCHES = 16


cdef int anchor_by_likeness(
    const Alignment* alignment, Interval aligned, Bubbles bubbles, Anchors* anchors, Arena* arena
) except -1 nogil:
    """Add an anchor to each loose stretch that is not within `aligned`; tell if there was any."""
    cdef Anchors more = Anchors(NULL, 0, 0)
    cdef Interval loose = Interval(0, 0)
    cdef Py_ssize_t index, searches = 0
    cdef Anchor found
    for index in range(anchors.count + 1):
        loose.end = anchors.items[index].start if index < anchors.count else alignment.seq.size
        if searches < MOST_SEARCHES and loose.end - loose.start >= RESCUED_BASES and not (
            aligned.start < loose.start + RESCUED_BASES and loose.end - RESCUED_BASES < aligned.end
        ):
            searches += 1
            if find_like(alignment, loose, bubbles, &found, arena):
                add_anchor(&more, found, arena)
        if index < anchors.count:
            add_anchor(&more, anchors.items[index], arena)
            loose.start = anchors.items[index].start + anchors.items[index].length
    anchors[0], more = more, anchors[0]
    return anchors.count > more.count


cdef int find_like(
    const Alignment* alignment, Interval loose, Bubbles bubbles, Anchor* best, Arena* arena
) except -1 nogil:
    """The longest seed on either strand. Beside true anchors, one alone is too little."""
    cdef Buffer workspace = new_buffer(arena)
    cdef Span reference, read = part(alignment.seq, loose.start, loose.end)
    cdef int64_t seeded = 0
    cdef Reach replaced
    cdef Seeds seeds
    cdef Seed seed
    cdef int strand
    cdef int64_t sequence = sequence_near(alignment, (loose.start + loose.end) // 2)
    if not bubbles.find(sequence, &replaced) or not (
        PLACING_BASES <= replaced.last + 1 - replaced.first <= LONGEST_REPLACED + read.size
    ):
        return False
    bubbles.contigs.fetch(replaced.owner, replaced.first, replaced.last + 1, &reference, arena)
    best[0], best.length = anchor_at(replaced.owner, 0, False), 0
    best.loose_before = best.loose_after = best.is_inferred = True
    for strand in range(2):
        find_seeds(read, reference, &seeds, &workspace)
        for seed in seeds.items[:seeds.count]:
            seeded += seed.length
            if seed.length > best.length:
                best.start = read.size - seed.read - seed.length if strand else seed.read
                best.start += loose.start
                best.length, best.reverse = seed.length, strand
                best.position = replaced.first + seed.reference
        reverse_complement(&read, arena)
    return seeded >= (1 if read.size == alignment.seq.size else max(RESCUED_BASES, read.size // 8))


cdef int64_t sequence_near(const Alignment* alignment, int64_t offset) noexcept nogil:
    """The ID of the one under a base of SEQ, or under the next that is aligned, or the last."""
    cdef int64_t aligned = 0
    cdef Step step
    cdef Op op
    for op in alignment.cigar.ops[:alignment.cigar.count]:
        aligned += max(0, min(op.length, offset)) if is_aligned(op.code) else 0
        offset -= op.length if is_in_seq(op.code) else 0
    for step in alignment.path.steps[:alignment.path.count]:
        aligned -= step.length
        if aligned < 0:
            return step.sequence
    return alignment.path.steps[alignment.path.count - 1].sequence
