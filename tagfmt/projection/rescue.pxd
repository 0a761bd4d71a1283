from tagfmt.io.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment
from tagfmt.projection.anchors cimport Anchors
from tagfmt.projection.bubbles cimport Bubbles


cdef int anchor_by_likeness(
    const Alignment* alignment, Bubbles bubbles, Anchors* anchors, Arena* arena
) except -1 nogil
