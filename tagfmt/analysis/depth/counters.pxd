from tagfmt.model.alignment cimport Alignment
from tagfmt.records.filter cimport Filter


cdef bint is_counted(Filter chosen, const Alignment* alignment) noexcept nogil
