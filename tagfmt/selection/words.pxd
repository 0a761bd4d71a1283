from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.linear cimport Linear
from tagfmt.model.matches cimport Matches
from tagfmt.model.sequences cimport Sequences
from tagfmt.records.codec cimport Decoder
from tagfmt.records.syntax cimport Core, Syntax

# What a selection is asked of: a record of the input, an alignment, or a record projected from one.
ctypedef struct Subject:
    Span data  # the input's record
    Core core
    Linear record
    bint has_record, has_fields  # each is read only once a word needs it
    const Alignment* alignment  # likewise
    Context* context

# What is missing is a NaN, or text at NULL.
ctypedef struct Value:
    bint is_text
    bint is_true  # whatever its number, as a field is that is there
    double number
    Span text  # of a number, how the input spells it, if it does


cdef class Vocabulary:
    cdef Syntax syntax
    cdef Names contigs, groups, libraries, implied_group
    cdef Decoder decoder
    cdef Sequences graph
    cdef ContigIndex reference
    cdef bint is_linear, reads_bases
    cdef bint has_matches  # in alignments; else only MD or NM can tell them
    cdef int look_up(self, int word, int detail, Subject* subject, Value* value) except -1 nogil
    cdef int of_record(self, int word, Subject* subject, Value* value) except -1 nogil
    cdef int of_matches(self, int word, Subject* subject, Value* value) except -1 nogil
    cdef int of_path(self, int word, Subject* subject, Value* value) except -1 nogil
    cdef int count_by_fields(self, Subject* subject, Matches* counted) except -1 nogil
    cdef int find_optional(self, const char* tag, Subject* subject, Span* field) except -1 nogil
    cdef int find_library(self, Subject* subject, Value* value) except -1 nogil
    cdef const Linear* record_of(self, Subject* subject) except NULL nogil
    cdef const Alignment* alignment_of(self, Subject* subject) except NULL nogil


cdef inline Value number_value(double number) noexcept nogil:
    return Value(False, False, number, Span(NULL, 0))


cdef inline Value text_value(Span text) noexcept nogil:
    return Value(True, False, 0, text)


cdef inline bint is_there(const Value* value) noexcept nogil:
    return value.text.data != NULL if value.is_text else value.number == value.number
