from tagfmt.analysis.validation.checkers cimport Checker
from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.sequences cimport Sequences
from tagfmt.records.codec cimport Decoder
from libc.stdint cimport int64_t


cdef class DecodingChecker(Checker):
    cdef Decoder decoder
    cdef Sequences graph
    cdef Span name
    cdef Fragment fragment
    cdef Buffer members  # the fragment's Records, but for those of --reads
    cdef bint is_whole  # none of them has been refused
    cdef bint is_assembling, is_pending  # where `consume` was when it failed

    cdef int check_record(self) except -1 nogil
    cdef int check_together(self) except -1 nogil
    cdef int flush(self) except -1 nogil
    cdef void start_fragment(self) noexcept nogil
    cdef bint find_member(self, int64_t place, Alignment* blamed) noexcept nogil
    cdef int note_quirks(self) except -1 nogil
    cdef int note_refusal(self, error) except -1
