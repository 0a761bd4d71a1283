from tagfmt.formats.gam.message cimport Message
from tagfmt.io.memory.span cimport Span
from tagfmt.model.context cimport Context


cdef int optional_fields(const Message* message, Span* fields, Context* context) except -1 nogil
