from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer, Scratch
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.records.syntax cimport Syntax

# Users see these names, in lower case and with hyphens, and their scripts rely on them. A final
# underscore is no part of the name: it only tells a rule from the Tally of the same name.
cpdef enum Rule:
    COLUMN_COUNT
    NAME_SYNTAX
    READNUM_SYNTAX
    FLAGS_SYNTAX
    PATH_SYNTAX
    MAPQ_SYNTAX
    CIGAR_SYNTAX
    NEXT_SYNTAX
    SEQ_SYNTAX
    SEQ_CASE
    QUAL_SYNTAX
    QUAL_LENGTH
    FIELD_SYNTAX
    READNUM_MISSING
    UNMAPPED_PLACED
    MAPPED_UNPLACED
    PATH_MAXIMAL
    PATH_ORIENTATION
    CIGAR_OPERATION
    CIGAR_MAXIMAL
    SOFT_CLIP
    HARD_CLIP
    CIGAR_PATH_LENGTH
    CIGAR_SEQ_LENGTH
    PATH_BOUNDS
    CIGAR_MATCH
    EXTRA_PRIMARY
    UNMAPPED_ALONE
    PAIRED_FLAG
    READS_AFTER_FLAG
    READS_BEFORE_FLAG
    NEXT_BASE
    NEXT_UNMAPPED_FLAG
    NEXT_REVERSE_FLAG
    SORT_ORDER
    MISSING_MATE_
    MISSING_PRIMARY_
    DAMAGED_FILE

    # TAG has none of these.
    MALFORMED_RECORD
    GRAPH_MISMATCH
    READ_MISMATCH
    FRAGMENT_CONFLICT
    CONTIG_BOUNDS
    MATE_CIGAR
    NM_FIELD
    MD_FIELD
    READ_GROUP
    NEEDS_GRAPH
    UNCONVERTIBLE
    OFF_GRAPH_
    MADE_UNMAPPED_
    EMPTY_READ_
    UNNAMED_
    STALE_PATH_
    CAPPED_QUALITY_
    WRONG_PATH_END_
    BACKWARD_EDITS_
    AMBIGUOUS_MATCH_
    FEWER_MATCHES_
    CLIPPED_LINE_
    NEEDLESS_UNALIGNED_
    SECONDARY_OF_UNMAPPED_
    IMPROPER_PAIR_
    SAME_NAME_PAIR_

cdef enum:
    RULES = <int>SAME_NAME_PAIR_ + 1

# What normalize does about a finding.
cdef enum Fate:
    REPAIRED  # unless it refuses the line for some other reason
    UNREPAIRED
    REFUSED  # the line, and so nothing else on it is repaired either

# A finding that has not been put into words.
ctypedef struct Note:
    int64_t line
    Span record, quoted
    Fate fate
    const char* found
    const char* expected
    int64_t numbers[4]


cdef class Log:
    cdef Syntax syntax
    cdef Scratch scratch
    cdef Py_ssize_t examples
    cdef int64_t totals[RULES]
    cdef Buffer notes[RULES]
    cdef int64_t cutoffs[RULES]  # the line from which a finding cannot be among the first
    cdef Buffer refused  # line numbers

    cdef int add(
        self, Rule rule, Fate fate, Alignment* alignment, const char* found, const char* expected,
        int64_t a=*, int64_t b=*, int64_t c=*, int64_t d=*,
    ) except -1 nogil
    cdef int add_quoting(
        self, Span quoted, Rule rule, Fate fate, Alignment* alignment, const char* found,
        const char* expected,
    ) except -1 nogil
    cdef int add_message(
        self, Rule rule, Alignment* alignment, str found, const char* expected
    ) except -1
    cdef int refuse(self, Alignment* alignment) except -1 nogil


cdef inline Fate repaired_if(bint condition) noexcept nogil:
    return REPAIRED if condition else UNREPAIRED


cdef inline Fate refused_if(bint condition) noexcept nogil:
    return REFUSED if condition else REPAIRED
