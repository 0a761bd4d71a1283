"""Finding where records and fragments end without parsing them, so that workers can parse."""

from tagfmt.io.memory.buffer cimport Bytes
from tagfmt.io.memory.limits cimport MAX_FRAGMENT_BYTES, MAX_RECORD_BYTES
from tagfmt.io.memory.simd cimport count_byte
from tagfmt.io.memory.span cimport (
    Span, after, equal, find_last, is_star, nothing, part, read_ahead, span_of, take, take_line,
)
from tagfmt.io.sorting.repeats cimport hash_name, put_name_hash
from tagfmt.records.read_names cimport is_same_fragment
from tagfmt.records.syntax cimport Record, Syntax, is_text, next_record, read_line

RECORD_LIMIT = MAX_RECORD_BYTES
FRAGMENT_LIMIT = MAX_FRAGMENT_BYTES

cdef enum:
    RECORDS_PER_MARK = 16

# Between binary records.
ctypedef struct Boundary:
    int64_t offset, count


cdef class Chunk:
    """Whole records, numbered from `first`, or else one by one in `numbers`."""

    def __init__(self, data, int64_t first, numbers=None):
        self.data, self.first, self.numbers = data, first, numbers

    cdef Cursor cursor(self) except *:
        if self.numbers is None:
            return Cursor(span_of(self.data), self.first, NULL)
        return Cursor(span_of(self.data), 0, <const int64_t*>span_of(self.numbers).data)


def measure_records(data, Syntax syntax, bint whole_fragments):
    """The size of the whole records that `data` starts with, and how many lines or records that is.

    With `whole_fragments` the last fragment is left out too, as more of it may follow.
    """
    cdef Span whole = span_of(data)
    cdef int64_t count = 0
    with nogil:
        if is_text(syntax):
            whole.size = find_last(whole, c"\n") + 1
            if whole_fragments:
                whole.size = start_of_last_fragment(whole, syntax)
            count = count_byte(whole.data, whole.size, c"\n")
        else:
            whole.size = end_of_sized(whole, syntax, whole_fragments, &count)
    return whole.size, count


def find_cut(window, Syntax syntax, bint whole_fragments):
    """Where `measure_records` would cut lines that end in these; 0 if too few to tell."""
    cdef Span lines = span_of(window)
    cdef Py_ssize_t size = lines.size
    take_line(&lines)  # which may have begun earlier
    cdef Py_ssize_t start = size - lines.size
    lines.size = find_last(lines, c"\n") + 1
    if whole_fragments:
        lines.size = start_of_last_fragment(lines, syntax)
    # With no record before it in the window, that fragment may have begun earlier too.
    if lines.size == (start_of_last_fragment(lines, syntax) if whole_fragments else 0):
        return 0
    return start + lines.size


def starts_with_size(data, Syntax syntax):
    return syntax.record_size(span_of(data)) <= MAX_RECORD_BYTES


cdef Py_ssize_t end_of_sized(
    Span data, Syntax syntax, bint whole_fragments, int64_t* count
) noexcept nogil:
    """Only the names of the last few records matter, so most are looked at only if need be."""
    cdef Span rest = data
    cdef Boundary here = Boundary(0, 0), mark = here, older_mark = here
    cdef int64_t size = syntax.record_size(rest)
    while size <= min(rest.size, MAX_RECORD_BYTES):
        take(&rest, size)
        read_ahead(rest, size)
        here = Boundary(here.offset + size, here.count + 1)
        if here.count % RECORDS_PER_MARK == 0:
            older_mark, mark = mark, here
        size = syntax.record_size(rest)
    # A bad size ends the chunk at once, to be reported when it comes first.
    if whole_fragments and size <= MAX_RECORD_BYTES:
        data.size = here.offset
        here = last_change_of_name(data, syntax, older_mark)
        if here.count == older_mark.count:
            here = last_change_of_name(data, syntax, Boundary(0, 0))
    count[0] = here.count
    return here.offset


cdef Boundary last_change_of_name(Span records, Syntax syntax, Boundary start) noexcept nogil:
    """`start` if there is none after it."""
    cdef Boundary here = start, change = start
    cdef Span record, name, previous = nothing(), rest = after(records, start.offset)
    while rest.size:
        record = take(&rest, syntax.record_size(rest))
        name = syntax.name_of(record)
        if not is_same_fragment(name, previous):
            change, previous = here, name
        here = Boundary(here.offset + record.size, here.count + 1)
    return change


cdef Py_ssize_t start_of_last_fragment(Span lines, Syntax syntax) noexcept nogil:
    cdef Py_ssize_t start, boundary = lines.size
    cdef Span name = nothing()
    cdef Record line
    while lines.size:
        start = find_last(part(lines, 0, lines.size - 1), c"\n") + 1
        if read_line(syntax, part(lines, start, lines.size - 1), &line) and not line.is_aside:
            if name.size and not is_same_fragment(name, syntax.name_of(line.data)):
                break
            name, boundary = syntax.name_of(line.data), start
        lines.size = start
    return boundary


def hash_fragment_names(Chunk chunk, Syntax syntax):
    """Two hashes, as a RepeatFinder takes them, for each run of records that share a name."""
    cdef Cursor cursor = chunk.cursor()
    cdef Bytes hashes = Bytes()
    cdef Span name, previous = nothing()
    cdef Record record
    with nogil:
        while next_record(syntax, &cursor, &record):
            name = syntax.name_of(record.data)
            if record.is_aside or equal(name, previous):
                continue
            previous = name
            if not is_star(name):  # each such record is a fragment of its own
                put_name_hash(&hashes.buffer, hash_name(name), False)
    return memoryview(hashes)
