# Columns that more than one text format has.

from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.simd cimport count_byte
from tagfmt.io.memory.span cimport Span, is_star, nothing, to_integer
from tagfmt.model.bases cimport is_quality_text
from tagfmt.model.cigar cimport Cigar, parse_cigar


cdef inline int read_integer(
    Span text, int64_t low, int64_t high, const char* message, int64_t* value
) except -1 nogil:
    """`message` is given the text, and the bounds as {0} and {1}."""
    if not (to_integer(text, value) and low <= value[0] <= high):
        fail_on(text, message, low, high)
    return 0


cdef inline int read_cigar(Span text, Cigar* cigar, Arena* arena) except -1 nogil:
    if not parse_cigar(text, cigar, arena):
        fail_on(text, "CIGAR '{text}' is not * or a series of lengths, each with an operation")
    return 0


cdef inline int read_qual(Span text, Py_ssize_t bases, Span* qual) except -1 nogil:
    qual[0] = nothing() if is_star(text) else text
    if not is_star(text) and text.size != bases:
        fail(
            "SEQ has {0} bases but QUAL has {1} values; write * for no qualities", bases, text.size
        )
    if not is_quality_text(text):
        fail("QUAL has a character outside ! to ~; qualities are written as phred+33")
    return 0


cdef inline int refuse_columns(Span line, int found, int needed) except -1 nogil:
    if found + count_byte(line.data, line.size, c" ") >= needed:
        return fail("the columns are separated by spaces; they must be separated by tabs")
    if found == 1 and count_byte(line.data, line.size, c",") + 1 >= needed:
        return fail("the columns are separated by commas; they must be separated by tabs")
    return fail(
        "the line has {0} tab-separated columns, and a record needs {1}; is the file cut short?",
        found, needed,
    )
