"""Lines of GAF: whose they are, and which are not records."""

from tagfmt.formats.gaf_gam.mate_names cimport has_mate_number, name_of_pair
from tagfmt.io.memory.span cimport (
    MOST_COLUMNS, after, starts_with, take_columns, take_until, to_natural,
)
from tagfmt.model.fields cimport find_field
from tagfmt.records.read_names cimport first_word, mate_suffix, without_suffix


cdef Span gaf_fragment_name(Span line) noexcept nogil:
    cdef Span name = first_word(take_until(&line, c"\t"))
    if at(line, 0) == READ_MARK:
        return without_suffix(name)
    cdef Span previous = first_word(after(column_starting(line, "fp:Z:"), 5))
    if previous.size:
        return name_of_pair(previous, name)
    if mate_suffix(name) < 0 and has_mate_number(name):
        return name_of_pair(name, first_word(after(column_starting(line, "fn:Z:"), 5)))
    cdef Span stem = without_suffix(name)
    # minimap2 adds /1 and /2 even to names that have them.
    if 0 <= mate_suffix(stem) == mate_suffix(name) and is_minimap2s(line):
        return without_suffix(stem)
    return stem


cdef bint is_minimap2s(Span columns) noexcept nogil:
    """Only it writes rl, though we may carry that on, beside a link to the mate."""
    return column_starting(columns, "rl:i:").size and not column_starting(columns, "fn:Z:").size


cdef bint is_gaf_aside(Span line) noexcept nogil:
    """Of a line that starts with @, # or *, as a read's name may too."""
    cdef Span columns[MOST_COLUMNS]
    cdef int found = take_columns(&line, columns, MOST_COLUMNS)
    if at(columns[0], 0) == c"*":  # minigraph -S follows a line with one for each of its segments
        return at(columns[1], 0) in b"<>"
    return at(columns[1], 0) != READ_MARK and (found < MOST_COLUMNS or to_natural(columns[1]) < 0)


cdef Span column_starting(Span columns, const char* prefix) noexcept nogil:
    cdef Span column = find_field(columns, prefix)
    while column.size and not starts_with(column, prefix):
        columns = after(columns, column.data + column.size - columns.data)
        column = find_field(columns, prefix)
    return column
