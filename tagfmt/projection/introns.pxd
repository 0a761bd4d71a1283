from tagfmt.formats.linear cimport Linear
from tagfmt.io.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment
from tagfmt.projection.anchors cimport Anchors


cdef int remember_introns(const Linear* record, Alignment* alignment, Arena* arena) except -1 nogil
cdef void mark_introns(const Alignment* alignment, Anchors* anchors) noexcept nogil
