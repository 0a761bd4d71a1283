from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena, Buffer
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport NO_NUMBER, PAIRED, Alignment

cdef enum:
    FRAGNAME, READNUM, FLAGS, PATH, MAPQ, CIGAR, NEXT, SEQ, QUAL, TAG_COLUMNS

cdef enum:
    MAX_READ_NUMBER = MAX_LENGTH - 1


cdef bint is_fragment_name(Span name) noexcept nogil
cdef int check_name(Span name) except -1 nogil
cdef bint parse_read_number(Span text, int64_t* number) noexcept nogil
cdef bint parse_flags(Span text, int* flags) noexcept nogil
cdef bint infer_read_number(Alignment* alignment) noexcept nogil
cdef int parse_tag_start(Span line, Span* columns, Alignment* alignment) except -1 nogil
cdef int read_path(Span text, Alignment* alignment, Arena* arena) except -1 nogil
cdef int parse_tag(Span line, Alignment* alignment, Arena* arena) except -1 nogil
cdef int put_tag(Buffer* out, const Alignment* alignment) except -1 nogil


cdef inline bint lacks_read_number(const Alignment* alignment) noexcept nogil:
    return alignment.flags & PAIRED != 0 and alignment.read_number == NO_NUMBER
