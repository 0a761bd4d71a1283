"""A read wholly within a long allele has no anchor, but may be like what the allele replaces."""

from tagfmt.io.buffer cimport Buffer, allocate, new_buffer
from tagfmt.io.span cimport Span
from tagfmt.model.bases cimport reverse_complement
from tagfmt.projection.anchors cimport Anchor
from tagfmt.projection.locus cimport Locus
from tagfmt.projection.piece cimport PLACING_BASES
from tagfmt.projection.seeds cimport Seed, Seeds, find_seeds

cdef enum:
    LONGEST_REPLACED = 20_000  # beyond the read's length; each read has to look through it all


cdef int anchor_by_likeness(
    const Alignment* alignment, Bubbles bubbles, Anchors* anchors, Arena* arena
) except -1 nogil:
    """Make an anchor of the longest seed, on either strand, if there is one."""
    cdef Buffer workspace = new_buffer(arena)
    cdef Span reference, read = alignment.seq
    cdef Anchor best
    cdef Locus replaced
    cdef Seeds seeds
    cdef Seed seed
    cdef int strand
    if not bubbles.find(alignment.path.steps.sequence, &replaced) or not (
        PLACING_BASES <= replaced.end - replaced.position <= LONGEST_REPLACED + read.size
    ):
        return 0
    bubbles.contigs.fetch(replaced.contig, replaced.position, replaced.end, &reference, arena)
    best = Anchor(0, 0, 0, replaced.contig, False, True, True, False, False, False)
    for strand in range(2):
        find_seeds(read, reference, &seeds, &workspace)
        for seed in seeds.items[:seeds.count]:
            if seed.length > best.length:
                best.start = read.size - seed.read - seed.length if strand else seed.read
                best.length, best.reverse = seed.length, strand
                best.position = replaced.position + seed.reference
        reverse_complement(&read, arena)
    if best.length:
        anchors.items, anchors.count = <Anchor*>allocate(arena, sizeof(Anchor)), 1
        anchors.items[0] = best
    return 0
