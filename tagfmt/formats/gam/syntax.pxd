from tagfmt.formats.gam.message cimport Message
from tagfmt.model.alignment cimport Alignment


cdef void read_links(const Message* message, Alignment* alignment) noexcept nogil
