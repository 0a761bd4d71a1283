from tagfmt.analysis.validation.log cimport Log
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.fragment cimport Fragment


cdef int check_fragment(Fragment* fragment, bint is_whole, Log log, Arena* arena) except -1 nogil
