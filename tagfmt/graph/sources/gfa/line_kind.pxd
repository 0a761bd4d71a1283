from tagfmt.io.fail cimport fail, fail_on
from tagfmt.io.span cimport Span, at, is_letter, skip, take_byte


cdef inline int take_kind(Span* line) except -1 nogil:
    """Consume the first column of a GFA line: its type, or # for a comment."""
    cdef Span whole = line[0]
    cdef char kind = take_byte(line)
    if kind != c"#" and at(line[0], 0) in b" ,;":
        fail("the columns are separated by spaces or commas; they must be separated by tabs")
    if kind != c"#" and not (is_letter(kind) and (line.size == 0 or skip(line, c"\t"))):
        fail_on(whole, "'{text}' is not a line of GFA, which starts with one letter and a tab")
    return kind
