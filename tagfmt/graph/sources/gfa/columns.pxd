from libc.stdint cimport int64_t

from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.span cimport (
    Span, at, equal, is_letter, is_star, literal, skip, take_byte, take_columns, take_natural,
)
from tagfmt.model.sequences cimport Link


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


cdef inline int64_t overlap_of(Span cigar) noexcept nogil:
    """-1 if it is no gapless CIGAR. spoa writes the letter O for the digit."""
    cdef int64_t length, total = 0
    if is_star(cigar) or equal(cigar, literal("OM")):
        return 0
    while cigar.size:
        length = take_natural(&cigar)
        if not 0 <= length <= MAX_LENGTH - total or take_byte(&cigar) not in b"M=X":
            return -1
        total += length
    return total


cdef inline int take_link(
    Span* rest, SegmentNames names, Link* link, Span* stated
) except -1 nogil:
    """Consume an L line's columns, of which the overlap is as `stated`, or empty."""
    cdef Span columns[5]
    if take_columns(rest, columns, 5) < 4:
        fail("a link needs two segments, each followed by + or -")
    link.source = 2 * segment_index(names, columns[0]) + is_minus(columns[1])
    link.target = 2 * segment_index(names, columns[2]) + is_minus(columns[3])
    cdef int64_t overlap = overlap_of(columns[4])
    if overlap < 0:
        fail_on(
            columns[4],
            "the link has the overlap {text}, and only one without gaps, such as 30M, can be "
            "read; make the graph blunt before aligning, with a tool such as GetBlunted",
        )
    link.overlap, stated[0] = overlap, columns[4]
    return 0
