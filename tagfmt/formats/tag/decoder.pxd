from tagfmt.records.codec cimport Decoder


cdef class TagDecoder(Decoder):
    cdef bint is_foreign
