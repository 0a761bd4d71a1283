from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment

# The values of the fields that only make sense together with the columns; empty where absent.
ctypedef struct OwnFields:
    Span cg, cs, ds
    Span bq, sa
    Span hc  # ours: the hard clips, as BEFORE,AFTER
    Span rs, ro  # ours before hc: all the bases of a clipped read, and where they start


cdef int read_fields(
    Span fields, OwnFields* own, Alignment* alignment, Arena* arena
) except -1 nogil
cdef bint is_own_field(Span field) noexcept nogil
