from libc.stdint cimport uint32_t

from tagfmt.io.memory.buffer cimport Arena, Buffer, Bytes
from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.linear cimport Linear
from tagfmt.model.path cimport Path, Step
from tagfmt.model.sequences cimport Sequences
from tagfmt.selection.program cimport Program
from tagfmt.selection.words cimport Subject, Vocabulary

# What an earlier look at a record has found.
cdef enum:
    UNTAKEN, TAKEN, FAULTY


cdef class Intervals:
    cdef Bytes ranges
    cdef bint need_alignment
    cdef Sequences overlapping
    cdef bint overlaps(self, Step step) noexcept nogil
    cdef int has_copy_of(self, const Path* path, Arena* arena) except -1 nogil


cdef class Selector:
    cdef Vocabulary words
    cdef Intervals regions, targets
    cdef int required, excluded
    cdef double min_mapq, share
    cdef uint32_t seed
    cdef Names names
    cdef bint leaves_names_out, is_inverted, has_only_flags
    cdef Program test, columns
    cdef int read(self, Span data, Subject* subject, Context* context) except -1 nogil
    cdef int passes(self, Subject* subject) except -1 nogil
    cdef int takes(self, Subject* subject) except -1 nogil
    cdef int put_row(self, Subject* subject, Buffer* out) except -1 nogil
    cdef bint accepts(self, int flags, double mapq) noexcept nogil
    cdef int rules_out(self, Span name, Context* context) except -1 nogil
    cdef int is_listed(self, Span name, int flags, Context* context) except -1 nogil
    cdef bint is_sampled(self, Span name) noexcept nogil
    cdef int lies_in(self, Intervals intervals, Subject* subject) except -1 nogil


cdef void make_subject(
    Subject* subject, const Alignment* alignment, const Linear* projected, Context* context
) noexcept nogil
