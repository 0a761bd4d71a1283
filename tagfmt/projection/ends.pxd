from tagfmt.projection.gapped cimport Gapped


cdef void settle_ends(Gapped* gapped) noexcept nogil
