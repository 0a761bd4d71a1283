from libc.stdint cimport int32_t

from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.span cimport Span

cdef enum:
    MOST_SEEDED_BASES = 1 << 22

# Bases that two stretches have in common.
ctypedef struct Seed:
    int32_t read, reference, length

ctypedef struct Seeds:
    Seed* items
    Py_ssize_t count


cdef int find_seeds(Span read, Span reference, Seeds* seeds, Buffer* workspace) except -1 nogil
