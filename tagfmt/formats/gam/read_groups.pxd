from tagfmt.formats.gam.message cimport Message
from tagfmt.io.buffer cimport Arena
from tagfmt.io.names cimport Names
from tagfmt.io.span cimport Span


cdef class DeclaredGroups:
    cdef Names ids, samples_by_id
    cdef int id_of(self, const Message* message, Span* id, Arena* arena) except -1 nogil
