from tagfmt.analysis.validation.column_rules cimport Legible
from tagfmt.analysis.validation.log cimport Log
from tagfmt.model.alignment cimport Alignment, is_mapped
from tagfmt.model.context cimport Context
from tagfmt.model.path cimport smallest_base


cdef int check_alignment(
    Alignment* alignment, Legible legible, Log log, Context* context
) except -1 nogil


cdef inline bint is_placed_as_flagged(const Alignment* alignment) noexcept nogil:
    """If not, there is no telling whether PATH or 0x4 is right, and neither is built upon."""
    return is_mapped(alignment) == (smallest_base(&alignment.path).sequence >= 0)
