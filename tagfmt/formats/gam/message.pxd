from libc.stdint cimport int32_t

from tagfmt.io.memory.span cimport Span

# The keys of the fields of vg's Alignment that we read.
cdef enum:
    SEQUENCE_KEY = 1 << 3 | 2
    PATH_KEY = 2 << 3 | 2
    NAME_KEY = 3 << 3 | 2
    QUALITY_KEY = 4 << 3 | 2
    MAPQ_KEY = 5 << 3
    SCORE_KEY = 6 << 3
    QUERY_POSITION_KEY = 7 << 3
    SAMPLE_KEY = 9 << 3 | 2
    READ_GROUP_KEY = 10 << 3 | 2
    PREVIOUS_KEY = 11 << 3 | 2
    NEXT_KEY = 12 << 3 | 2
    SECONDARY_KEY = 15 << 3
    IDENTITY_KEY = 16 << 3 | 1
    SUPPLEMENTARY_KEY = 38 << 3 | 2
    ANNOTATION_KEY = 100 << 3 | 2

ctypedef struct Message:
    Span sequence, path, name, quality, sample, read_group
    int32_t mapq, score, query_position
    double identity
    bint has_previous, has_next
    Span previous, next  # the mates' messages, which have only names
    bint is_secondary
    Py_ssize_t supplementary_count

    # From the annotations.
    bint has_verdict, is_proper, is_supplementary
    Span tags, support


cdef int parse_message(Span data, Message* message) except -1 nogil
