from tagfmt.formats.codec cimport Decoder
from tagfmt.io.buffer cimport Arena, Buffer
from tagfmt.io.span cimport Span
from tagfmt.model.alignment cimport Alignment

cdef enum:
    FRAGNAME, READNUM, FLAGS, PATH, MAPQ, CIGAR, NEXT, SEQ, QUAL, TAG_COLUMNS


cdef class TagDecoder(Decoder):
    pass


cdef bint is_fragment_name(Span name) noexcept nogil
cdef int parse_tag_start(Span line, Span* columns, Alignment* alignment) except -1 nogil
cdef int read_path(Span text, Alignment* alignment, Arena* arena) except -1 nogil
cdef int parse_tag(Span line, Alignment* alignment, Arena* arena) except -1 nogil
cdef int put_tag(Buffer* out, const Alignment* alignment) except -1 nogil
