from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.path cimport Path
from tagfmt.model.sequences cimport SequenceTable


cdef int trim_walk(
    const SequenceTable* table, Path* whole, int64_t length, Arena* arena
) except -1 nogil
