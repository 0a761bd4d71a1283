from tagfmt.io.buffer cimport Arena
from tagfmt.model.fragment cimport Fragment
from tagfmt.validation.log cimport Log


cdef int check_fragment(Fragment* fragment, bint is_whole, Log log, Arena* arena) except -1 nogil
