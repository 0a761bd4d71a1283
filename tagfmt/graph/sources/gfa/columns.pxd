from libc.stdint cimport int64_t

from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.span cimport Span, at, equal, is_letter, is_star, literal, skip, take_byte


cdef inline int take_kind(Span* line) except -1 nogil:
    """Consume the first column of a GFA line: its type, or # for a comment."""
    cdef Span whole = line[0]
    cdef char kind = take_byte(line)
    if kind != c"#" and at(line[0], 0) in b" ,;":
        fail("the columns are separated by spaces or commas; they must be separated by tabs")
    if kind != c"#" and not (is_letter(kind) and (line.size == 0 or skip(line, c"\t"))):
        fail_on(whole, "'{text}' is not a line of GFA, which starts with one letter and a tab")
    return kind


cdef inline int64_t segment_index(SegmentNames names, Span name) except -1 nogil:
    cdef int64_t index = names.index(name)
    if index < 0:
        fail_on(name, "the segment '{text}' has no S line; is the file cut short?")
    return index


cdef inline int is_minus(Span sign) except -1 nogil:
    if sign.size != 1 or at(sign, 0) not in b"+-":
        fail_on(sign, "a segment's orientation must be + or -, not '{text}'")
    return at(sign, 0) == c"-"


cdef inline bint is_blunt(Span overlap) noexcept nogil:
    return overlap.size == 0 or is_star(overlap) or equal(overlap, literal("0M"))
