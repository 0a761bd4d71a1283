from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.names cimport Names
from tagfmt.model.alignment cimport Alignment
from tagfmt.projection.kept_records cimport Originals


cdef int line_gives_sa(
    const Alignment* line, Originals originals, Names contigs, Arena* arena
) except -1 nogil
cdef int keep_other_sa(Originals originals, Names contigs, Arena* arena) except -1 nogil
