from tagfmt.graph.bubbles cimport Bubbles
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.cigar cimport Interval
from tagfmt.projection.anchors cimport Anchors

cdef enum:
    RESCUED_BASES = 30  # fewer are not worth looking for


cdef int anchor_by_likeness(
    const Alignment* alignment, Interval aligned, Bubbles bubbles, Anchors* anchors, Arena* arena
) except -1 nogil
