from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport Span


cdef extern from "<regex.h>" nogil:
    ctypedef struct regex_t:
        pass


cdef class Pattern:
    cdef regex_t compiled
    cdef bint is_compiled
    cdef int is_in(self, Span text, Arena* arena) except -1 nogil
