from tagfmt.model.alignment cimport Alignment
from tagfmt.selection.selector cimport Selector


cdef bint is_counted(Selector chosen, const Alignment* alignment) noexcept nogil
