from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.sequences cimport Sequences
from tagfmt.records.codec cimport Decoder, Encoder
from tagfmt.records.kernel cimport Kernel
from tagfmt.selection.selector cimport Selector


cdef class Recoder(Kernel):
    cdef Decoder decoder
    cdef Encoder encoder, judge
    cdef Selector before, by_name
    cdef Sequences graph
    cdef bytes synthesis_groups
    cdef Span name
    cdef Fragment fragment
    cdef Buffer members  # the Records that the fragment was made of
    cdef Buffer comments  # the Records aside that came after its first
    cdef bint is_pending  # whether `record` is still to be handled, after a failure
    cdef int is_left_out(self, Span name) except -1 nogil
    cdef int flush(self) except -1 nogil
    cdef int write_fragment(self) except -1 nogil
    cdef int encode_each_read(self, Fragment* fragment, Buffer* unwritable) except -1 nogil
    cdef int encode(self, Fragment* fragment, Buffer* unwritable) except -1 nogil
    cdef int put_rejected(self, const Fragment* fragment, Buffer* out) except -1 nogil
