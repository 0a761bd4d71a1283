from tagfmt.analysis.validation.log cimport Log
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment

# The parts of a line that could be read. A rule is silent where it needs one that could not.
ctypedef struct Legible:
    bint name, read_number, flags, path, cigar

cdef enum:
    ILLEGIBLE = -2  # as the sequence of a NEXT


cdef int check_syntax(Alignment* alignment, Legible* legible, Log log, Arena* arena) except -1 nogil
