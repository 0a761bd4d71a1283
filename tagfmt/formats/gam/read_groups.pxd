from tagfmt.formats.gam.message cimport Message
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport Span


cdef class DeclaredGroups:
    cdef Names ids, samples_by_id
    cdef int id_of(self, const Message* message, Span* id, Arena* arena) except -1 nogil
