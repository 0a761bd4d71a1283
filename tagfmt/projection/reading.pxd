from tagfmt.io.memory.buffer cimport Arena
from tagfmt.projection.anchors cimport Anchors
from tagfmt.projection.runs cimport Chaining


cdef int keep_best_reading(Chaining* chaining, Anchors* anchors, Arena* arena) except -1 nogil
