from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.projection.gapped cimport Gapped


cdef int settle_gaps(Gapped* gapped, Buffer* workspace) except -1 nogil
