from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.path cimport Path, Step
from tagfmt.model.sequences cimport SequenceTable

# Some of a path's bases, as one sequence has them.
ctypedef struct Copy:
    Step step  # whose sequence is an index
    int64_t start  # along the path

ctypedef struct Copies:
    Copy* items
    Py_ssize_t count, capacity


cdef int find_passed_copies(
    const SequenceTable* table, const Path* path, Copies* found, Arena* arena
) except -1 nogil
cdef int64_t count_copied(
    const SequenceTable* table, Step step, Step other, Arena* arena
) except -1 nogil
