from tagfmt.io.memory.span cimport Span, at, find

cdef enum:
    READ_MARK = 1  # column 2 of a line that stands for a record of --reads


cdef bint is_gaf_aside(Span line) noexcept nogil
cdef Span gaf_fragment_name(Span line) noexcept nogil


cdef inline bint is_read_line(Span line) noexcept nogil:
    return at(line, find(line, c"\t") + 1) == READ_MARK
