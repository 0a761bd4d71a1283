from tagfmt.records.codec cimport Decoder


cdef class TagDecoder(Decoder):
    pass
